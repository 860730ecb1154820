#include "config.h"

#include "hoard/index/hoard.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/dirs.h"
#include "base/error.h"
#include "base/fd.h"
#include "hoard/index/node-cache.h"
#include "store/hoard-sql.h"

/* The budget until one is set, as a share of the disk. */
#define DEFAULT_BUDGET_DIVISOR 10

/* A local file to remove once the transaction has ended. */
typedef struct {
    char *path;
    gboolean is_undoing;
    gboolean awaits_sync;
} Deferred;

static void deferred_clear(gpointer data)
{
    g_free(((Deferred *)data)->path);
}

guint64 hoard_disk_bytes(void)
{
    g_autofree char *folder = dirs_data_path("");
    struct statvfs disk;
    return statvfs(folder, &disk) == 0 ? (guint64)disk.f_blocks * disk.f_frsize : 0;
}

int hoard_sync_disk(void)
{
    g_autofree char *path = dirs_data_path("");
    auto_fd folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return folder >= 0 && syncfs(folder) == 0 ? 0 : errno;
}

static guint64 stored_budget(Db *db)
{
    g_autoptr(DbRows) rows = db_query(db, "setting", "t", "budget");
    return db_next(rows) ? (guint64)db_int(rows, 0) : hoard_disk_bytes() / DEFAULT_BUDGET_DIVISOR;
}

Hoard *hoard_open(OwnUses *own_uses, const HoardListener *listener, gpointer user_data,
                  GError **error)
{
    g_autofree char *path = dirs_data_path("hoard.db");
    g_autoptr(GError) failure = NULL;
    g_autofree char *reserve_path = dirs_data_path("reserve");
    g_autoptr(Reserve) reserve = reserve_new(reserve_path);
    g_autoptr(Db) db = db_open(path, hoard_sql_get_resource(), "hoard", reserve, &failure);
    guint64 budget = 0;
    if (db != NULL) {
        db_begin(db);
        budget = stored_budget(db);
        db_run(db, "delete-orphans", "");
        db_commit(db, &failure);
    }
    if (g_error_matches(failure, DB_ERROR, DB_ERROR_DAMAGED)) {
        fail(error, HOARDER_ERROR_FAILED,
             _("%s. Save your unsent changes with “hoarder rescue DIR”, then move that file away "
               "and add your locations again."),
             failure->message);
        return NULL;
    }
    if (failure != NULL) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return NULL;
    }

    Hoard *hoard = g_new0(Hoard, 1);
    hoard->db = g_steal_pointer(&db);
    hoard->reserve = g_steal_pointer(&reserve);
    hoard->own_uses = own_uses_ref(own_uses);
    hoard->listener = *listener;
    hoard->user_data = user_data;
    hoard->budget = budget;
    hoard->locations = g_ptr_array_new();
    hoard->downloads = g_hash_table_new(NULL, NULL);
    hoard->uploads = g_hash_table_new(NULL, NULL);
    hoard->open_files = g_hash_table_new(NULL, NULL);
    hoard->nodes = node_cache_new(hoard->db);
    hoard->folder_paths = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    hoard->deferred = g_array_new(FALSE, FALSE, sizeof(Deferred));
    g_array_set_clear_func(hoard->deferred, deferred_clear);
    g_mutex_init(&hoard->lock);
    return hoard;
}

void hoard_close(Hoard *hoard)
{
    db_close(hoard->db);
    reserve_free(hoard->reserve);
    node_cache_free(hoard->nodes);
    own_uses_unref(hoard->own_uses);
    g_ptr_array_unref(hoard->locations);
    g_hash_table_unref(hoard->downloads);
    g_hash_table_unref(hoard->uploads);
    g_hash_table_unref(hoard->open_files);
    g_hash_table_unref(hoard->folder_paths);
    g_array_unref(hoard->deferred);
    g_mutex_clear(&hoard->lock);
    g_free(hoard);
}

void hoard_begin(Hoard *hoard)
{
    g_mutex_lock(&hoard->lock);
    g_atomic_pointer_set(&hoard->lock_holder, g_thread_self());
    db_begin(hoard->db);
}

static gboolean unlock(Hoard *hoard, gboolean is_committed)
{
    for (guint i = 0; i < hoard->deferred->len; i++) {
        const Deferred *deferred = &g_array_index(hoard->deferred, Deferred, i);
        if (deferred->is_undoing != is_committed &&
            (!deferred->awaits_sync || db_sync(hoard->db) == 0))
            unlink(deferred->path);
    }
    if (!is_committed) {
        node_cache_clear(hoard->nodes);
        g_hash_table_remove_all(hoard->folder_paths);
    }
    g_array_set_size(hoard->deferred, 0);
    g_atomic_pointer_set(&hoard->lock_holder, NULL);
    g_mutex_unlock(&hoard->lock);
    return is_committed;
}

static gboolean commit(Hoard *hoard, GError **error)
{
    return unlock(hoard, db_commit(hoard->db, error));
}

void hoard_roll_back(Hoard *hoard)
{
    db_rollback(hoard->db);
    unlock(hoard, FALSE);
}

int hoard_commit(Hoard *hoard, int result)
{
    g_autoptr(GError) error = NULL;
    if (commit(hoard, &error))
        return result;
    g_message("%s", error->message);
    return g_error_matches(error, DB_ERROR, DB_ERROR_FULL) ? ENOSPC : EIO;
}

gboolean hoard_commit_durably(Hoard *hoard, GError **error)
{
    if (!commit(hoard, error))
        return FALSE;
    hoard_notify_changed(hoard);
    int number = db_sync(hoard->db);
    return number == 0 || fail_errno(error, number, _("Cannot write to the local disk"));
}

void hoard_defer_unlink(Hoard *hoard, char *path)
{
    Deferred deferred = {path, FALSE};
    g_array_append_val(hoard->deferred, deferred);
}

void hoard_defer_unlink_until_synced(Hoard *hoard, char *path)
{
    Deferred deferred = {path, .awaits_sync = TRUE};
    g_array_append_val(hoard->deferred, deferred);
}

void hoard_undo_by_unlink(Hoard *hoard, char *path)
{
    Deferred deferred = {path, TRUE};
    g_array_append_val(hoard->deferred, deferred);
}

GArray *hoard_collect_ids(DbRows *rows)
{
    GArray *ids = g_array_new(FALSE, FALSE, sizeof(gint64));
    while (db_next(rows)) {
        gint64 id = db_int(rows, 0);
        g_array_append_val(ids, id);
    }
    db_rows_finish(rows);
    return ids;
}

GStrv hoard_collect_strings(DbRows *rows)
{
    g_autoptr(GStrvBuilder) strings = g_strv_builder_new();
    while (db_next(rows))
        g_strv_builder_add(strings, db_string(rows, 0));
    db_rows_finish(rows);
    return g_strv_builder_end(strings);
}

guint64 hoard_used_bytes(Hoard *hoard)
{
    return (guint64)db_get_int(hoard->db, "hoard-bytes", "") + hoard->reserved_bytes;
}

gint64 hoard_setting(Hoard *hoard, const char *key, gint64 fallback)
{
    g_autoptr(DbRows) rows = db_query(hoard->db, "setting", "t", key);
    return db_next(rows) ? db_int(rows, 0) : fallback;
}

gboolean hoard_spares_sources(Hoard *hoard)
{
    hoard_begin(hoard);
    gboolean spares = hoard_setting(hoard, "spare_sources", FALSE) != 0;
    hoard_commit(hoard, 0);
    return spares;
}

gboolean hoard_set_budget(Hoard *hoard, guint64 budget, GError **error)
{
    hoard_begin(hoard);
    db_run(hoard->db, "set-setting", "ti", "budget", (gint64)budget);
    if (!hoard_commit_durably(hoard, error))
        return FALSE;
    hoard_begin(hoard);
    hoard->budget = stored_budget(hoard->db);
    return commit(hoard, error);
}

void hoard_shed_caches(Hoard *hoard)
{
    hoard_begin(hoard);
    node_cache_clear(hoard->nodes);
    g_hash_table_remove_all(hoard->folder_paths);
    db_shed_cache(hoard->db);
    hoard_commit(hoard, 0);
}

void hoard_notify_changed(Hoard *hoard)
{
    hoard->listener.changed(hoard->user_data);
}

void hoard_ask_for_fill(Hoard *hoard)
{
    hoard->listener.wants_fill(hoard->user_data);
}

void progress_report(const Progress *progress, const char *phase, guint64 done, guint64 total)
{
    if (progress != NULL && progress->on_progress != NULL)
        progress->on_progress(phase, done, total, progress->user_data);
}

GCancellable *progress_cancellable(const Progress *progress)
{
    return progress != NULL ? progress->cancellable : NULL;
}
