/* Getting content as far as a temporary name on the source. Any thread. */
#pragma once

#include "hoard/send/compare.h"
#include "source/calls/changes.h"

typedef struct {
    /* As they were when it was queued. */
    Node node;
    Node occupant;
    char *to;
    char *temporary;
    gboolean has_twin; /* so that what is seen at `to` may be another file */

    /* Valid once it has ended. */
    Result result;
    Digest digest;
    Sighting sighting;  /* of `to` */
    gboolean is_staged; /* if not, the sighting spoke against it */
    Facts sent;

    GCancellable *stop;
    guint64 number;
    gint64 end_time; /* 0 while it is under way; under the hoard's lock */
} StagedUpload;

/* Sets the results in `staged`, but for the one that it returns. */
CHECKED Result staging_run(Remote *remote, StagedUpload *staged, Precedence precedence);

/* What may be at a node's place. `occupant` is as in Step. */
Expected staging_expect(const Node *node, const Node *occupant, const Digest *digest);

/* Lacks the temporary name and the content. */
Upload staging_describe(const Node *node, const Node *occupant, const char *to,
                        const Digest *digest, const Sighting *replaced);

/* OK too where the source refuses: one that will not go is no reason to hold up the user's file. */
CHECKED Result staging_remove_temporary(Remote *remote, const char *path);
