/* Names and attributes, as the view shows them. Any thread. OUTCOME_CHANGED: the node is gone. */
#pragma once

#include "hoard/index/queries.h"
#include "hoard/pull/remote.h"

typedef struct {
    gint64 id;
    Facts facts;
    gboolean is_deleted;
} Attributes;

/* `path` receives the absolute path of a regular file. */
CHECKED Result browse_lookup(Remote *remote, gint64 folder, const char *name,
                             Attributes *attributes, char **path);
CHECKED Result browse_attributes(Location *location, gint64 id, Attributes *attributes);
CHECKED Result browse_target(Location *location, gint64 id, char **target);

/* "unsent", "pinned", "hoarded", "partial" or "remote". */
CHECKED Result browse_state(Location *location, gint64 id, const char **state);

/* Gets a folder ready for listing, and gives the number of its entries and its absolute path. */
CHECKED Result browse_open_folder(Remote *remote, gint64 folder, gint64 *count, char **path);

/* "." and "..", and then the entries in the order of their ids, under the hoard's lock. */
CHECKED Result browse_list(Remote *remote, gint64 folder, EntryFunc func, gpointer user_data);

/* Makes sure that a folder's entries are known, which for one that was never listed may fail. */
CHECKED Result browse_require_listing(Remote *remote, gint64 folder);

/* Locked. */
Attributes browse_describe(Location *location, const Node *node);
