/* The hoarded copies on the local disk. */
#pragma once

#include "hoard/index/location.h"

/* Locked. Takes a node's hoarded copy away, if it has one. The caller saves the node. */
void copies_discard(Location *location, Node *node);

/* Locked. Whether it has a copy that is not pinned, open, changed or part of a changed bundle. */
gboolean copies_may_evict(Location *location, const Node *node);

/* Locked. Discards the copy and saves the node. `cause` is for the log. */
void copies_evict(Location *location, Node *node, const char *cause);

/* Any thread. Removes the copies that the index does not know, which a crash may leave. */
CHECKED Result copies_sweep(Location *location, const Progress *progress);
