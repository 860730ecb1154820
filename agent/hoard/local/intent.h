/*
 * A step on the source is written down before it is taken. If its answer never comes, because of a
 * crash or a lost connection, a look at the source tells later whether it happened. Any thread.
 */
#pragma once

#include "hoard/send/pass.h"

/* hoard.db stores these numbers. */
typedef enum {
    INTENT_UPLOAD,
    INTENT_MAKE_FOLDER,
    INTENT_MOVE,
    INTENT_REMOVE,
} IntentKind;

typedef struct {
    gint64 node;
    IntentKind kind;
    Slot slot;          /* where the node is to be on the source, or to be no more */
    char temporary[64]; /* an upload's first name */
    Digest digest;      /* of an upload */
} Intent;

/* Fails with EAGAIN if the node has gone since it was looked at. */
int intent_begin(Location *location, const Intent *intent);

/* Locked. Records the step as done. `stored` is what the source has now, or NULL for a move. */
void intent_fulfil(Location *location, const Intent *intent, const Facts *stored);

/* Ends an intent whose step returned `error`, as far as its outcome can be told, and returns it. */
int intent_finish(Location *location, const Intent *intent, int error, const Facts *stored);

/* Ends those that earlier passes left. */
void intents_recover(Pass *pass);

/* After a node was not found at `path`: waits a moment for a move, and says if it is elsewhere. */
gboolean intent_await_move(Location *location, gint64 id, const char *path);
