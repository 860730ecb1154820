#include "hoard/index/watched-folders.h"

GStrv watched_folders_list(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    return hoard_collect_strings(db_query(hoard->db, "watched", ""));
}

gboolean watched_folders_add(Hoard *hoard, const char *folder)
{
    hoard_assert_locked(hoard);
    return db_run(hoard->db, "watch", "s", folder) > 0;
}

gboolean watched_folders_remove(Hoard *hoard, const char *folder)
{
    hoard_assert_locked(hoard);
    return db_run(hoard->db, "unwatch", "s", folder) > 0;
}
