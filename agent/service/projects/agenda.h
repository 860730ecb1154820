/* The files that wait for the investigators. One thread at a time. */
#pragma once

#include <glib.h>

typedef struct Agenda Agenda;

/* Why a file is on it. */
typedef enum {
    NUDGE_CHECK = 1 << 0,     /* look again if the index shows a change */
    NUDGE_USED = 1 << 1,      /* also if the finding is old; and look at the folders above */
    NUDGE_WRITTEN = 1 << 2,   /* look again in any case */
    NUDGE_AT_SOURCE = 1 << 3, /* written there, so the index and the hoard may be behind */
} Nudge;

Agenda *agenda_new(void);
void agenda_free(Agenda *agenda);

/* Ignored once very many are waiting: a file is added again whenever it is used. */
void agenda_add(Agenda *agenda, const char *path, Nudge nudge);

/* NULL if none is left. C files come last, since they are many and each tells little. */
char *agenda_take(Agenda *agenda, Nudge *nudge);

gboolean agenda_is_empty(const Agenda *agenda);

/* Moves all that is on `other` to this one. */
void agenda_absorb(Agenda *agenda, Agenda *other);

void agenda_drop_within(Agenda *agenda, const char *folder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Agenda, agenda_free)
