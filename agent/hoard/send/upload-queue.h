/*
 * Large content travels beside the passes, so that no other change waits for it. It gets as far as
 * a temporary name on the source. A later pass checks it and renames it into place.
 */
#pragma once

#include "hoard/send/pass.h"
#include "source/changes.h"

typedef struct {
    /* As they were when it set off. */
    Node node;
    Node occupant;
    char *to;
    char *temporary;
    gboolean has_twin; /* so that what is seen at `to` may be another file */

    /* Valid once it has arrived. */
    int error;
    Digest digest;
    Sighting sighting;  /* of `to` */
    gboolean is_staged; /* if not, the sighting spoke against it */
    Facts sent;

    GCancellable *called_off;
    guint64 number;
    gint64 arrival; /* 0 while it is under way; under the hoard's lock */
} StagedUpload;

UploadQueue *upload_queue_new(Location *location);
void upload_queue_stop(UploadQueue *upload_queue);
void upload_queue_free(UploadQueue *upload_queue);

/* Any thread. Waits for all that is under way now. Fails with ENETDOWN or ECANCELED. */
int upload_queue_await(UploadQueue *upload_queue, const Progress *progress);

/* Call it before writing the temporary name, so that no crash leaves that behind. */
int upload_queue_note_staging(Location *location, const StagedUpload *cargo);

/* The rest is for a pass. */

/* Calls off what the view has overtaken, and removes the temporary names that are left over. */
void upload_queue_review(Pass *pass);

/* Returns STEP_PUT_OFF. */
int upload_queue_dispatch(UploadQueue *upload_queue, const Node *node, const Node *occupant,
                          const char *to, gboolean has_twin);

/* Locked. May be NULL. */
const StagedUpload *upload_queue_find(UploadQueue *upload_queue, gint64 id);

/* Forgets a cargo that has arrived. */
void upload_queue_drop(UploadQueue *upload_queue, gint64 id, gboolean is_in_place);

/* Locked. STEP_PUT_OFF while something is under way to a place below `folder`, and otherwise 0. */
int upload_queue_await_below(UploadQueue *upload_queue, gint64 folder);

/* Locked. STEP_PUT_OFF or STEP_WAIT while `folder` may hold a temporary name, and otherwise 0. */
int upload_queue_await_in(UploadQueue *upload_queue, gint64 folder);
