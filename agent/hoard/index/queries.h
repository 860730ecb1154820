/* Finding sets of nodes, and changing single columns of them. All Locked. */
#pragma once

#include "hoard/index/location.h"

/* By the view's names. The first gives Nodes in the order of their names, the others ids. */
GArray *nodes_children(Hoard *hoard, gint64 folder);
GArray *nodes_subfolders(Hoard *hoard, gint64 folder);
GArray *nodes_files_below(Hoard *hoard, gint64 id);
GArray *nodes_unhoarded_files_below(Hoard *hoard, gint64 id);
GArray *nodes_some_below(Hoard *hoard, gint64 id, int most);

gboolean nodes_has_children(Hoard *hoard, gint64 folder);
gint64 nodes_count_children(Hoard *hoard, gint64 folder);

/* A folder's entries in the order of their ids. */
typedef void (*EntryFunc)(const char *name, gint64 id, guint32 mode, gpointer user_data);
void nodes_visit_entries(Hoard *hoard, gint64 folder, EntryFunc func, gpointer user_data);

/* Rows for node_next: what the source has in a folder, and a location's changes, oldest first. */
DbRows *nodes_source_children(Hoard *hoard, gint64 folder);
DbRows *nodes_changed(Location *location);

/* The names and base facts of the former, until `func` returns FALSE. Returns whether it never did.
 */
typedef gboolean (*BaseFunc)(const char *name, const Facts *base, gpointer user_data);
gboolean nodes_visit_bases(Hoard *hoard, gint64 folder, BaseFunc func, gpointer user_data);

/* These give ids. */
GArray *nodes_hoarded(Location *location);
GArray *nodes_changed_repositories(Location *location);
GArray *nodes_folders_with_copies(Location *location, gint64 after, int most);

/* Files with that kind of copy that wait to be fetched or rechecked, in `folder` or, for 0, all. */
GArray *nodes_outdated(Location *location, gint64 folder, NodeCopy copy);

/* Marks all that is not hoarded at or below a node for fetching. */
void nodes_want_below(Hoard *hoard, gint64 id);

/* Sets a folder's time in the view, in place of any that waits to be sent. */
void nodes_set_folder_time(Hoard *hoard, gint64 folder, gint64 mtime_ns);
