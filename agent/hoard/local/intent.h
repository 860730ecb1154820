/*
 * A step on the source is written down before it is taken. If its answer never comes, because of a
 * crash or a lost connection, a look at the source tells later whether it happened.
 */
#pragma once

#include "hoard/index/intents.h"

/*
 * Any thread. The intent reaches the disk before the step is taken, and with it every change of the
 * user's that led to it. OUTCOME_CHANGED if the node has no change any more.
 */
CHECKED Result intent_begin(Location *location, const Intent *intent);

/*
 * Locked. Records the step as done. `stored` is what the source has now, or NULL for a move or a
 * removal. This need not reach the disk soon: the intent is there.
 */
CHECKED Result intent_fulfil(Location *location, const Intent *intent, const Facts *stored);

/* Locked. Records that it did not happen. */
CHECKED Result intent_drop(Location *location, const Intent *intent);

/*
 * Any thread. After a node was not found at `path`: waits a moment for a move, and says if the node
 * is elsewhere.
 */
gboolean intent_await_move(Location *location, gint64 id, const char *path);
