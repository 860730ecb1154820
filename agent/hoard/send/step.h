/* What the steps of a pass share, and the steps themselves. Results are as in pass.h. */
#pragma once

#include "hoard/send/pass.h"
#include "hoard/send/upload-queue.h"
#include "source/changes.h"

typedef struct {
    Pass *pass;
    Location *location;
    Node node;
    Node
        occupant; /* what the source has at the node's place, perhaps the node itself; id 0: none */
    char *from;   /* the node's path on the source, or NULL */
    char *to;     /* that of its place, or NULL */
} Step;

typedef enum {
    FOUND_NOTHING,
    FOUND_SEEN,   /* the version that Hoarder knows of */
    FOUND_MINE,   /* just what is to be sent */
    FOUND_UNSEEN, /* somebody else's, which must stay */
} Finding;

/* Locked. Fails with STEP_NOTHING if the node has no change. */
int step_load(Step *step, Pass *pass, gint64 id);

/* Locked. Whether the pass may act on the node. */
int step_admit(const Step *step);

void step_clear(Step *step);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Step, step_clear)

/* Locked. Whether a program is still at work on the node's content. */
gboolean step_is_unfinished(Hoard *hoard, const Node *node);

/* Whether the node is a folder whose new mode gives its owner more rights. */
gboolean step_opens_folder(const Node *node);

/* STEP_WAIT while somebody reads `node` from the source, where a step would take it away. */
int step_await_readers(const Step *step, const Node *node);

/* The digest of a node's unsent content. `stop` may be NULL. */
int step_digest_mine(Location *location, const Node *node, GCancellable *stop, Digest *digest);

typedef struct {
    const Node *seen; /* whose base is expected, or NULL */
    const Node *mine; /* with its digest, or NULL */
    const Digest *digest;
    gint64 trusted_size; /* above this, unchanged facts are believed without reading the content */
    const Sighting *earlier; /* of the same path, to save reading it again; or NULL */
} Expected;

/* What to trust before overwriting or deleting. */
#define STEP_TRUSTED_SIZE ((gint64)64 << 20)

int step_find(Location *location, const char *path, Expected expected, Sighting *sighting,
              Finding *finding);

int step_remove_temporary(Location *location, const char *path);

/* For a source that ignores case: keeps two steps of a pass from writing what may be one name. */
int step_claim_place(const Step *step);

/* The node that the source has under another spelling of this one's name, or 0. */
gint64 step_find_twin(const Step *step, gboolean *is_leaving);

/* Gives the node's place up to what was found there. `theirs` may be NULL. Returns EAGAIN. */
int step_yield(const Step *step, const Facts *theirs);

/* Finds out whether the node, or a folder above it, is gone from the source: EAGAIN if so. */
int step_settle_absence(Pass *pass, gint64 id);

/* These two note their own results. The first runs on one thread, as does the second on a folder.
 */
int place_node(Pass *pass, gint64 id);
int remove_node(Pass *pass, gint64 id);

/* Removes the version that a file's change is about to replace, and notes the result. */
int remove_base(Pass *pass, gint64 id);

int upload_node(Pass *pass, gint64 id);

/* Goes as far as the upload queue does: STEP_NOTHING once upload_node would be quick. */
int upload_prepare(Pass *pass, gint64 id);

/* The upload queue's own work, which sets the cargo's results. */
int upload_stage(Location *location, StagedUpload *cargo, Precedence precedence);

int send_attributes(Pass *pass, gint64 id);
