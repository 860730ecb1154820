#include "hoard/index/location.h"

#include "base/dirs.h"
#include "base/path.h"
#include "hoard/index/transaction.h"

static Location *location_new(Hoard *hoard, gint64 id, gint64 root, const char *name,
                              const char *source_path, const char *view_path)
{
    g_autofree char *folder = dirs_data_path("locations");
    Location *location = g_atomic_rc_box_new0(Location);
    location->hoard = hoard;
    location->id = id;
    location->root = root;
    location->name = g_strdup(name);
    location->source_path = g_strdup(source_path);
    location->view_path = g_strdup(view_path);
    location->data_path = path_join(folder, name);
    location->view_cache = view_cache_new(hoard);
    location->send_marks = send_marks_new(hoard);
    return location;
}

static void location_clear(gpointer data)
{
    Location *location = data;
    if (location->listener != NULL)
        location->listener->ended(location->user_data);
    view_cache_free(location->view_cache);
    send_marks_free(location->send_marks);
    g_free(location->name);
    g_free(location->source_path);
    g_free(location->view_path);
    g_free(location->data_path);
}

Location *location_ref(Location *location)
{
    return g_atomic_rc_box_acquire(location);
}

void location_unref(Location *location)
{
    g_atomic_rc_box_release_full(location, location_clear);
}

GPtrArray *locations_read(Hoard *hoard)
{
    GPtrArray *list = g_ptr_array_new_with_free_func((GDestroyNotify)location_unref);
    g_autoptr(DbRows) rows = db_query(hoard_db(hoard), "locations", "");
    while (db_next(rows))
        g_ptr_array_add(list,
                        location_new(hoard, db_int(rows, 0), db_int(rows, 4), db_string(rows, 1),
                                     db_string(rows, 2), db_string(rows, 3)));
    return list;
}

Location *location_insert(Hoard *hoard, const char *name, const char *source_path,
                          const char *view_path, const char *identity, const char *mount_point)
{
    db_run(hoard_db(hoard), "add-location", "tssss", name, source_path, view_path, identity,
           mount_point);
    gint64 id = db_last_row_id(hoard->db);
    Facts facts = {.mode = S_IFDIR | 0700, .mtime_ns = g_get_real_time() * 1000};
    Node root = node_make(id, slot_make(-id, ""), &facts);
    node_save(hoard, &root);
    return location_new(hoard, id, root.id, name, source_path, view_path);
}

void location_erase(Location *location)
{
    static const char *const statements[] = {
        "remove-location",        "remove-location-nodes",       "remove-location-pins",
        "remove-location-misses", "remove-location-intents",     "remove-location-conflicts",
        "remove-inner-mounts",    "remove-location-temporaries", "remove-location-lookalikes"};
    for (gsize i = 0; i < G_N_ELEMENTS(statements); i++)
        db_run(hoard_db(location->hoard), statements[i], "i", location->id);
}

static int compare_names(gconstpointer first, gconstpointer second)
{
    return g_utf8_collate((*(Location *const *)first)->name, (*(Location *const *)second)->name);
}

GPtrArray *locations_list(Hoard *hoard)
{
    GPtrArray *list = g_ptr_array_new_with_free_func((GDestroyNotify)location_unref);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++)
        g_ptr_array_add(list, location_ref(hoard->locations->pdata[i]));
    g_ptr_array_sort(list, compare_names);
    return list;
}

Location *location_by_id(Hoard *hoard, gint64 id)
{
    hoard_assert_locked(hoard);
    for (guint i = 0; i < hoard->locations->len; i++) {
        Location *location = hoard->locations->pdata[i];
        if (location->id == id)
            return location;
    }
    return NULL;
}

Location *location_by_source_path(Hoard *hoard, const char *path, const char **below)
{
    hoard_assert_locked(hoard);
    for (guint i = 0; i < hoard->locations->len; i++) {
        Location *location = hoard->locations->pdata[i];
        *below = path_below(path, location->source_path);
        if (*below != NULL)
            return location;
    }
    return NULL;
}

Location *location_load_node(Hoard *hoard, const char *path, Node *node)
{
    const char *below = NULL;
    Location *location = location_by_source_path(hoard, path, &below);
    return location != NULL && node_load_path(hoard, location->root, below, node) ? location : NULL;
}

char *location_path_of(Location *location, const Node *node)
{
    g_autofree char *below = node_view_path(location->hoard, node);
    return below != NULL ? path_join(location->source_path, below) : NULL;
}

char *location_path_of_change(Location *location, const Node *node)
{
    if (!node_is_deleted(node))
        return location_path_of(location, node);
    g_autofree char *below = node_source_path(location->hoard, node);
    return below != NULL ? path_join(location->source_path, below) : NULL;
}

LocationTotals location_totals(Location *location)
{
    Db *db = hoard_db(location->hoard);
    guint64 changes = db_get_int(db, "count-changes", "i", location->id);
    g_autoptr(DbRows) rows = db_query(db, "location-totals", "i", location->id);
    if (!db_next(rows))
        return (LocationTotals){0};
    return (LocationTotals){db_int(rows, 0), db_int(rows, 1), db_int(rows, 2), changes};
}
