#include "hoard/index/queries.h"

static GArray *ids_by(Hoard *hoard, const char *statement, gint64 id)
{
    return hoard_collect_ids(db_query(hoard_db(hoard), statement, "i", id));
}

GArray *nodes_children(Hoard *hoard, gint64 folder)
{
    return node_collect(db_query(hoard_db(hoard), "children", "i", folder));
}

GArray *nodes_subfolders(Hoard *hoard, gint64 folder)
{
    return ids_by(hoard, "subfolders", folder);
}

GArray *nodes_files_below(Hoard *hoard, gint64 id)
{
    return ids_by(hoard, "files-below", id);
}

GArray *nodes_unhoarded_files_below(Hoard *hoard, gint64 id)
{
    return ids_by(hoard, "absent-files-below", id);
}

GArray *nodes_some_below(Hoard *hoard, gint64 id, int most)
{
    return hoard_collect_ids(db_query(hoard_db(hoard), "some-nodes-below", "id", id, most));
}

gboolean nodes_has_children(Hoard *hoard, gint64 folder)
{
    return db_get_int(hoard_db(hoard), "has-children", "i", folder) != 0;
}

gint64 nodes_count_children(Hoard *hoard, gint64 folder)
{
    return db_get_int(hoard_db(hoard), "count-children", "i", folder);
}

void nodes_visit_entries(Hoard *hoard, gint64 folder, EntryFunc func, gpointer user_data)
{
    g_autoptr(DbRows) rows = db_query(hoard_db(hoard), "entries", "i", folder);
    while (db_next(rows))
        func(db_string(rows, 0), db_int(rows, 1), db_int(rows, 2), user_data);
}

DbRows *nodes_source_children(Hoard *hoard, gint64 folder)
{
    return db_query(hoard_db(hoard), "source-children", "i", folder);
}

DbRows *nodes_changed(Location *location)
{
    return db_query(hoard_db(location->hoard), "changes", "i", location->id);
}

gboolean nodes_visit_bases(Hoard *hoard, gint64 folder, BaseFunc func, gpointer user_data)
{
    g_autoptr(DbRows) rows = db_query(hoard_db(hoard), "source-facts", "i", folder);
    while (db_next(rows)) {
        Facts base = {(guint32)db_int(rows, 1), db_int(rows, 2), db_int(rows, 3), db_int(rows, 4)};
        if (!func(db_string(rows, 0), &base, user_data))
            return FALSE;
    }
    return TRUE;
}

GArray *nodes_hoarded(Location *location)
{
    return hoard_collect_ids(
        db_query(hoard_db(location->hoard), "copies", "id", location->id, COPY_HOARDED));
}

GArray *nodes_changed_repositories(Location *location)
{
    return ids_by(location->hoard, "changed-repositories", location->id);
}

GArray *nodes_folders_with_copies(Location *location, gint64 after, int most)
{
    return hoard_collect_ids(db_query(hoard_db(location->hoard), "folders-with-copies", "iid",
                                      location->id, after, most));
}

GArray *nodes_outdated(Location *location, gint64 folder, NodeCopy copy)
{
    return hoard_collect_ids(
        db_query(hoard_db(location->hoard), "outdated", "iid", location->id, folder, copy));
}

void nodes_want_below(Hoard *hoard, gint64 id)
{
    g_autoptr(GArray) files = nodes_unhoarded_files_below(hoard, id);
    for (guint i = 0; i < files->len; i++)
        db_run(hoard->db, "want-file", "i", g_array_index(files, gint64, i));
}

void nodes_set_folder_time(Hoard *hoard, gint64 folder, gint64 mtime_ns)
{
    db_run(hoard_db(hoard), "set-folder-time", "ii", folder, mtime_ns);
}
