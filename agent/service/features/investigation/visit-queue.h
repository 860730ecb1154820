/* The files that wait for the investigators. One thread at a time. */
#pragma once

#include <glib.h>

typedef struct VisitQueue VisitQueue;

/* Why a file is queued. */
typedef enum {
    VISIT_CHECK = 1 << 0,     /* look again if the index shows a change */
    VISIT_USED = 1 << 1,      /* also if the finding is old; and look at the folders above */
    VISIT_WRITTEN = 1 << 2,   /* look again in any case */
    VISIT_AT_SOURCE = 1 << 3, /* written there, so the index and the hoard may be behind */
} VisitReason;

VisitQueue *visit_queue_new(void);
void visit_queue_free(VisitQueue *queue);

/* Ignored once very many are waiting: a file is added again whenever it is used. */
void visit_queue_add(VisitQueue *queue, const char *path, VisitReason reason);

/* NULL if none is left. C files come last, since they are many and each tells little. */
char *visit_queue_take(VisitQueue *queue, VisitReason *reason);

gboolean visit_queue_is_empty(const VisitQueue *queue);

/* Moves all that is in `other` to this one. */
void visit_queue_move_from(VisitQueue *queue, VisitQueue *other);

void visit_queue_drop_within(VisitQueue *queue, const char *folder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(VisitQueue, visit_queue_free)
