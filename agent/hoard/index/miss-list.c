#include "hoard/index/miss-list.h"

static void miss_clear(gpointer miss)
{
    g_free(((Miss *)miss)->path);
}

GArray *miss_list_read(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    GArray *misses = g_array_new(FALSE, FALSE, sizeof(Miss));
    g_array_set_clear_func(misses, miss_clear);
    g_autoptr(DbRows) rows = db_query(hoard->db, "misses", "");
    while (db_next(rows)) {
        Miss miss = {g_strdup(db_string(rows, 0)), db_int(rows, 1), (int)db_int(rows, 2)};
        g_array_append_val(misses, miss);
    }
    return misses;
}

void miss_list_drop_within(Hoard *hoard, const char *path)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "drop-misses-in", "s", path);
}
