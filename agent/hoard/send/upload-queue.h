/*
 * Large content is staged beside the passes, so that no other change waits for it. A later pass
 * checks it and renames it into place.
 */
#pragma once

#include "hoard/send/staging.h"

typedef struct UploadQueue UploadQueue;

/* Asks for a pass within `delay`. Called under the hoard's lock. */
typedef void (*UploadEndedFunc)(GTimeSpan delay, gpointer user_data);

UploadQueue *upload_queue_new(Remote *remote, UploadEndedFunc on_ended, gpointer user_data);
void upload_queue_stop(UploadQueue *queue);
void upload_queue_free(UploadQueue *queue);

/* Any thread. Waits for all that is under way now, unless it is interrupted. */
CHECKED Result upload_queue_await(UploadQueue *queue, const Progress *progress);

/* The rest is for a pass, and Locked. */

/* OUTCOME_DEFERRED once it is queued. */
CHECKED Result upload_queue_add(UploadQueue *queue, const Node *node, const Node *occupant,
                                const char *to, gboolean has_twin);

/* May be NULL. */
const StagedUpload *upload_queue_find(UploadQueue *queue, gint64 id);

/* OK once it has ended and may be used. OUTCOME_CHANGED if the next pass is to start it afresh. */
CHECKED Result upload_queue_check(UploadQueue *queue, const StagedUpload *staged);

/* Forgets one that has ended. */
void upload_queue_drop(UploadQueue *queue, gint64 id);

/* Stops what the view has overtaken. Adds the temporary names of those that stay to `in_use`. */
void upload_queue_review(UploadQueue *queue, GHashTable *in_use);

/* OUTCOME_DEFERRED while something is under way to a place below `folder`. */
CHECKED Result upload_queue_check_below(UploadQueue *queue, gint64 folder);

/* OUTCOME_DEFERRED or OUTCOME_WAITING while `folder` may hold a temporary name. */
CHECKED Result upload_queue_check_in(UploadQueue *queue, gint64 folder);
