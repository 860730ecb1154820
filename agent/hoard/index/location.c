#include "config.h"

#include "hoard/index/location.h"

#include <glib/gi18n.h>

#include "base/dirs.h"
#include "base/error.h"
#include "base/path.h"
#include "hoard/local/copies.h"
#include "hoard/local/recovery.h"
#include "hoard/ops/freshen.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/scan.h"
#include "hoard/send/sender.h"
#include "hoard/send/upload-queue.h"
#include "hoard/top/monitor.h"

static void on_state_changed(gpointer data)
{
    Location *location = data;
    monitor_note_state_change(location->monitor);
    hoard_notify_changed(location->hoard);
}

static void on_stuck_call_ended(gpointer data)
{
    Location *location = data;
    monitor_wake(location->monitor);
}

static Location *location_new(Hoard *hoard, gint64 id, gint64 root, const char *name,
                              const char *source_path, const char *view_path)
{
    static const SourceListener listener = {on_state_changed, on_stuck_call_ended};
    g_autofree char *folder = dirs_data_path("locations");
    Location *location = g_atomic_rc_box_new0(Location);
    location->hoard = hoard;
    location->id = id;
    location->root = root;
    location->name = g_strdup(name);
    location->source_path = g_strdup(source_path);
    location->view_path = g_strdup(view_path);
    location->data_path = path_join(folder, name);
    location->source = source_new(source_path, hoard->own_uses, &listener, location);
    location->follower = follower_new(location);
    location->upload_queue = upload_queue_new(location);
    location->freshener = freshener_new(location);
    location->monitor = monitor_new(location);
    location->sender = sender_new(location);
    location->scanner = scanner_new();
    location->doubts = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    location->hesitant = g_hash_table_new(NULL, NULL);
    location->folder_ticks = g_hash_table_new(NULL, NULL);
    g_mutex_init(&location->health_lock);
    return location;
}

void location_stop(Location *location)
{
    source_close(location->source);
    monitor_stop(location->monitor);
    sender_stop(location->sender);
    upload_queue_stop(location->upload_queue);
    freshener_stop(location->freshener);
    follower_stop(location->follower);
}

static void location_clear(gpointer data)
{
    Location *location = data;
    location_stop(location);
    monitor_free(location->monitor);
    freshener_free(location->freshener);
    follower_free(location->follower);
    sender_free(location->sender);
    upload_queue_free(location->upload_queue);
    scanner_free(location->scanner);
    source_free(location->source);
    g_hash_table_unref(location->doubts);
    g_hash_table_unref(location->hesitant);
    g_hash_table_unref(location->folder_ticks);
    g_mutex_clear(&location->health_lock);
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

static gboolean prepare_files(Location *location, GError **error)
{
    int number = copies_prepare(location);
    if (number == 0)
        number = recovery_run(location);
    g_autofree char *shown = path_display(location->data_path);
    return number == 0 || fail_errno(error, number, _("Cannot use %s"), shown);
}

gboolean locations_load(Hoard *hoard, GError **error)
{
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "locations", "");
    while (db_next(rows))
        g_ptr_array_add(hoard->locations,
                        location_new(hoard, db_int(rows, 0), db_int(rows, 4), db_string(rows, 1),
                                     db_string(rows, 2), db_string(rows, 3)));
    db_rows_finish(rows);
    gboolean is_loaded = hoard_commit_durably(hoard, error);
    for (guint i = 0; is_loaded && i < hoard->locations->len; i++)
        is_loaded = prepare_files(hoard->locations->pdata[i], error);
    return is_loaded;
}

void locations_unload(Hoard *hoard)
{
    while (hoard->locations->len > 0)
        location_unref(g_ptr_array_steal_index(hoard->locations, 0));
}

static gboolean forget(Location *location, GError **error)
{
    static const char *const statements[] = {
        "remove-location",        "remove-location-nodes",      "remove-location-pins",
        "remove-location-misses", "remove-location-intents",    "remove-location-conflicts",
        "remove-inner-mounts",    "remove-location-temporaries"};
    hoard_begin(location->hoard);
    for (gsize i = 0; i < G_N_ELEMENTS(statements); i++)
        db_run(location->hoard->db, statements[i], "i", location->id);
    return hoard_commit_durably(location->hoard, error);
}

Location *location_create(Hoard *hoard, const char *name, const Probe *probe, const char *view_path,
                          GError **error)
{
    hoard_begin(hoard);
    db_run(hoard->db, "add-location", "tssss", name, probe->real_path, view_path, probe->identity,
           probe->mount_point);
    gint64 id = db_last_row_id(hoard->db);
    Facts facts = {.mode = S_IFDIR | 0700, .mtime_ns = g_get_real_time() * 1000};
    Node root = node_make(id, slot_make(-id, ""), &facts);
    node_save(hoard, &root);
    if (!hoard_commit_durably(hoard, error))
        return NULL;

    g_autoptr(Location) location =
        location_new(hoard, id, root.id, name, probe->real_path, view_path);
    if (!prepare_files(location, error)) {
        forget(location, NULL);
        return NULL;
    }
    hoard_begin(hoard);
    g_ptr_array_add(hoard->locations, location_ref(location));
    hoard_commit(hoard, 0);
    return g_steal_pointer(&location);
}

gboolean location_check_all_sent(Location *location, GError **error)
{
    hoard_begin(location->hoard);
    guint changes = location_totals(location).changes;
    int number = hoard_commit(location->hoard, 0);
    if (number != 0)
        return fail_errno(error, number, _("Cannot tell whether changes are unsent"));
    return changes == 0 ||
           fail(error, HOARDER_ERROR_FAILED,
                ngettext(
                    "“%s” has %u unsent change. Connect its source and run “hoarder sync” first.",
                    "“%s” has %u unsent changes. Connect its source and run “hoarder sync” first.",
                    changes),
                location->name, changes);
}

gboolean location_delete(Location *location, GError **error)
{
    if (!forget(location, error))
        return FALSE;
    location_stop(location);
    hoard_begin(location->hoard);
    g_ptr_array_remove(location->hoard->locations, location);
    hoard_commit(location->hoard, 0);
    copies_delete_all(location);
    hoard_notify_changed(location->hoard);
    location_unref(location);
    return TRUE;
}

static int compare_names(gconstpointer first, gconstpointer second)
{
    return g_utf8_collate((*(Location *const *)first)->name, (*(Location *const *)second)->name);
}

GPtrArray *locations_list(Hoard *hoard)
{
    GPtrArray *list = g_ptr_array_new_with_free_func((GDestroyNotify)location_unref);
    hoard_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++)
        g_ptr_array_add(list, location_ref(hoard->locations->pdata[i]));
    hoard_commit(hoard, 0);
    g_ptr_array_sort(list, compare_names);
    return list;
}

Location *location_by_id(Hoard *hoard, gint64 id)
{
    for (guint i = 0; i < hoard->locations->len; i++) {
        Location *location = hoard->locations->pdata[i];
        if (location->id == id)
            return location;
    }
    return NULL;
}

Location *location_by_source_path(Hoard *hoard, const char *path, const char **below)
{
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
    Db *db = location->hoard->db;
    guint64 changes = db_get_int(db, "count-changes", "i", location->id);
    g_autoptr(DbRows) rows = db_query(db, "location-totals", "i", location->id);
    if (!db_next(rows))
        return (LocationTotals){0};
    return (LocationTotals){db_int(rows, 0), db_int(rows, 1), db_int(rows, 2), changes};
}

void location_announce_change(Location *location, gint64 id)
{
    if (location->on_outside_change != NULL)
        location->on_outside_change(id, location->view);
}

void location_announce_entries(Location *location, gint64 folder)
{
    gsize ticks = GPOINTER_TO_SIZE(g_hash_table_lookup(location->folder_ticks, ID_KEY(folder)));
    g_hash_table_insert(location->folder_ticks, ID_KEY(folder), GSIZE_TO_POINTER(ticks + 1));
    location_announce_change(location, folder);
}

void location_note_sent(Location *location, gint64 folder)
{
    location->last_sends[(guint64)folder % SEND_BUCKETS] = ++location->sends;
}

gboolean location_has_sent_since(const Location *location, gint64 folder, guint64 sends)
{
    return location->last_sends[(guint64)folder % SEND_BUCKETS] > sends;
}

void location_await_names(Location *location)
{
    hoard_begin(location->hoard);
    gint64 displaced = location->last_displacement;
    hoard_commit(location->hoard, 0);
    /* The kernel counts in ticks. */
    gint64 rest = displaced + (gint64)((VIEW_CACHE_SECONDS + 0.05) * G_TIME_SPAN_SECOND) -
                  g_get_monotonic_time();
    if (displaced != 0 && rest > 0)
        g_usleep(rest);
}

gboolean location_is_connected(Location *location)
{
    return source_get_state(location->source) == SOURCE_CONNECTED;
}
