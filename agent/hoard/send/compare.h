/* Telling whose version the source has at a path. Any thread. */
#pragma once

#include "hoard/pull/remote.h"
#include "source/calls/reads.h"

typedef enum {
    FOUND_NOTHING,
    FOUND_SEEN,   /* the version that Hoarder knows of */
    FOUND_MINE,   /* just what is to be sent */
    FOUND_UNSEEN, /* somebody else's, which must stay */
} Finding;

typedef struct {
    const Node *seen; /* whose base is expected, or NULL */
    const Node *mine; /* with its digest, or NULL */
    const Digest *digest;
    gint64 trusted_size; /* above this, unchanged facts are believed without reading the content */
    const Sighting *earlier; /* of the same path, to save reading it again; or NULL */
} Expected;

/* What to trust before overwriting or deleting. */
#define COMPARE_TRUSTED_SIZE ((gint64)64 << 20)

CHECKED Result compare_source(Remote *remote, const char *path, Expected expected,
                              Sighting *sighting, Finding *finding);

/* The digest of a node's unsent content; OUTCOME_CHANGED if it has none. `stop` may be NULL. */
CHECKED Result compare_digest_mine(Location *location, const Node *node, GCancellable *stop,
                                   Digest *digest);

/* Where that content is: a local path, or a symlink's target. */
CHECKED Result compare_find_mine(Location *location, const Node *node, char **content);
