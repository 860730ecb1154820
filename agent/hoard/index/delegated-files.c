#include "hoard/index/delegated-files.h"

gint64 delegated_files_next_listing(Hoard *hoard, gint64 delegate)
{
    hoard_assert_locked(hoard);
    return db_get_int(hoard->db, "next-delegated-listing", "i", delegate);
}

void delegated_files_put(Hoard *hoard, gint64 delegate, gint64 listing, const DelegatedFile *file)
{
    hoard_assert_locked(hoard);
    g_autofree char *folder = g_path_get_dirname(file->path);
    db_run(hoard->db, "put-delegated", "issdidsi", delegate, file->path, folder, file->is_folder,
           (gint64)file->size, file->is_present, file->key, listing);
}

void delegated_files_drop_before(Hoard *hoard, gint64 delegate, gint64 listing)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "remove-delegated-before", "ii", delegate, listing);
}

void delegated_files_set_present(Hoard *hoard, gint64 delegate, const char *path, const char *key,
                                 gboolean is_present)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "set-delegated-present", "issd", delegate, path, key, is_present);
}

static void pass_rows(DbRows *rows, DelegatedFileFunc func, gpointer user_data)
{
    while (db_next(rows)) {
        DelegatedFile file = {
            .path = db_string(rows, 0),
            .is_folder = db_int(rows, 2) != 0,
            .size = db_int(rows, 3),
            .is_present = db_int(rows, 4) != 0,
            .key = db_string(rows, 5),
        };
        func(&file, user_data);
    }
    db_rows_finish(rows);
}

void delegated_files_find(Hoard *hoard, const char *path, DelegatedFileFunc func,
                          gpointer user_data)
{
    hoard_assert_locked(hoard);
    pass_rows(db_query(hoard->db, "delegated-at", "s", path), func, user_data);
}

void delegated_files_each_present(Hoard *hoard, DelegatedFileFunc func, gpointer user_data)
{
    hoard_assert_locked(hoard);
    pass_rows(db_query(hoard->db, "delegated-present", ""), func, user_data);
}

GHashTable *delegated_files_paths_by_key(Hoard *hoard, gint64 delegate)
{
    hoard_assert_locked(hoard);
    GHashTable *paths = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(DbRows) rows = db_query(hoard->db, "delegated-keys", "i", delegate);
    while (db_next(rows))
        g_hash_table_insert(paths, g_strdup(db_string(rows, 0)), g_strdup(db_string(rows, 1)));
    return paths;
}

DelegatedTotals delegated_files_totals(Hoard *hoard, gint64 delegate)
{
    hoard_assert_locked(hoard);
    g_autoptr(DbRows) rows = db_query(hoard->db, "delegated-totals", "i", delegate);
    if (!db_next(rows))
        return (DelegatedTotals){0};
    return (DelegatedTotals){db_int(rows, 0), db_int(rows, 1), db_int(rows, 2)};
}
