#include "hoard/index/stored-delegates.h"

#include "hoard/index/delegated-files.h"

/* What stands for a delegate in the tables of pins and misses. */
static gint64 location_id(gint64 id)
{
    return -id;
}

static void stored_delegate_clear(gpointer data)
{
    StoredDelegate *stored = data;
    g_free(stored->name);
    g_free(stored->folder);
    g_free(stored->tool);
    g_free(stored->command);
}

GArray *stored_delegates_list(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    GArray *all = g_array_new(FALSE, FALSE, sizeof(StoredDelegate));
    g_array_set_clear_func(all, stored_delegate_clear);
    g_autoptr(DbRows) rows = db_query(hoard->db, "delegates", "");
    while (db_next(rows)) {
        const char *command = db_string(rows, 4);
        StoredDelegate stored = {
            .id = db_int(rows, 0),
            .name = g_strdup(db_string(rows, 1)),
            .folder = g_strdup(db_string(rows, 2)),
            .tool = g_strdup(db_string(rows, 3)),
            .command = g_strdup(command != NULL ? command : ""),
        };
        g_array_append_val(all, stored);
    }
    return all;
}

gint64 stored_delegates_add(Hoard *hoard, const char *name, const char *folder, const char *tool,
                            const char *command)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "add-delegate", "tsts", name, folder, tool, command);
    return db_last_row_id(hoard->db);
}

void stored_delegates_remove(Hoard *hoard, gint64 id)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "remove-delegate", "i", id);
    delegated_files_drop_before(hoard, id, G_MAXINT64);
    db_run(hoard->db, "remove-location-pins", "i", location_id(id));
    db_run(hoard->db, "remove-location-misses", "i", location_id(id));
}

void stored_delegates_add_pin(Hoard *hoard, gint64 id, const char *path)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "pin", "si", path, location_id(id));
}

void stored_delegates_add_miss(Hoard *hoard, gint64 id, const char *path, gint64 time, int severity)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "add-miss", "isid", location_id(id), path, time, severity);
}
