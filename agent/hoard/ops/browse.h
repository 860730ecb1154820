/*
 * Names and attributes, as the view shows them. Any thread. ESTALE means that a node is gone, and
 * makes the kernel look its name up again.
 */
#pragma once

#include "hoard/index/location.h"

typedef struct {
    gint64 id;
    Facts facts;
    gboolean is_deleted;
} Attributes;

/* Called under the hoard's lock. */
typedef void (*BrowseFunc)(const char *name, gint64 id, guint32 mode, gpointer user_data);

/* `path` receives the absolute path of a regular file. */
int browse_lookup(Location *location, gint64 folder, const char *name, Attributes *attributes,
                  char **path);
int browse_attributes(Location *location, gint64 id, Attributes *attributes);
int browse_target(Location *location, gint64 id, char **target);

/* "unsent", "pinned", "hoarded", "partial" or "remote". */
int browse_state(Location *location, gint64 id, const char **state);

/* Gets a folder ready for listing, and gives the number of its entries and its absolute path. */
int browse_open_folder(Location *location, gint64 folder, gint64 *count, char **path);

/* "." and "..", and then the entries in the order of their ids. */
int browse_list(Location *location, gint64 folder, BrowseFunc func, gpointer user_data);

/* Makes sure that a folder's entries are known, which for one that was never listed may fail. */
int browse_require_listing(Location *location, gint64 folder);

/* Locked. */
Attributes browse_describe(Location *location, const Node *node);
