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
#include "base/log.h"
#include "hoard/index/node-cache.h"
#include "hoard/index/transaction.h"
#include "store/hoard-sql.h"

/* The budget until one is set, as a share of the disk. */
#define DEFAULT_BUDGET_DIVISOR 10

guint64 hoard_disk_bytes(void)
{
    g_autofree char *folder = dirs_data_path("");
    struct statvfs disk;
    return statvfs(folder, &disk) == 0 ? (guint64)disk.f_blocks * disk.f_frsize : 0;
}

Result hoard_sync(Hoard *hoard)
{
    return result_from_local(db_sync(hoard->db));
}

Result hoard_sync_disk(void)
{
    g_autofree char *path = dirs_data_path("");
    auto_fd folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return result_from_local(folder >= 0 && syncfs(folder) == 0 ? 0 : errno);
}

static guint64 stored_budget(Db *db)
{
    g_autoptr(DbRows) rows = db_query(db, "setting", "t", "budget");
    return db_next(rows) ? (guint64)db_int(rows, 0) : hoard_disk_bytes() / DEFAULT_BUDGET_DIVISOR;
}

static guint32 find_upload_mark(Db *db)
{
    guint32 mark = (guint32)db_get_int(db, "setting", "t", "upload_mark");
    if (mark == 0) {
        mark = g_random_int() | 1;
        db_run(db, "set-setting", "ti", "upload_mark", (gint64)mark);
    }
    /* A home that was copied to a second laptop must not take the first one's uploads for litter.
     */
    return mark ^ g_str_hash(g_get_host_name());
}

Hoard *hoard_open(OwnUses *own_uses, const HoardListener *listener, gpointer user_data,
                  GError **error)
{
    g_autofree char *path = dirs_data_path("hoard.db");
    g_autofree char *reserve_path = dirs_data_path("reserve");
    g_autoptr(GError) failure = NULL;
    g_autoptr(Reserve) reserve = reserve_new(reserve_path);
    g_autoptr(Db) db = db_open(path, hoard_sql_get_resource(), "hoard", reserve, &failure);
    guint64 budget = 0;
    guint32 upload_mark = 0;
    if (db != NULL) {
        db_begin(db);
        budget = stored_budget(db);
        upload_mark = find_upload_mark(db);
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
    hoard->upload_mark = upload_mark;
    hoard->listener = *listener;
    hoard->user_data = user_data;
    hoard->opening_time = g_get_real_time();
    hoard->budget = budget;
    hoard->locations = g_ptr_array_new();
    hoard->downloads = g_hash_table_new(NULL, NULL);
    hoard->uploads = g_hash_table_new(NULL, NULL);
    hoard->unsynced = g_hash_table_new(NULL, NULL);
    hoard->open_files = g_hash_table_new(NULL, NULL);
    hoard->nodes = node_cache_new(hoard->db);
    hoard->folder_paths = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    hoard->file_actions = file_actions_new();
    hoard->released = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    hoard->eviction_order = g_array_new(FALSE, FALSE, sizeof(gint64));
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
    g_hash_table_unref(hoard->unsynced);
    g_hash_table_unref(hoard->open_files);
    g_hash_table_unref(hoard->folder_paths);
    g_array_unref(hoard->file_actions);
    g_hash_table_unref(hoard->released);
    g_array_unref(hoard->eviction_order);
    g_mutex_clear(&hoard->lock);
    g_free(hoard);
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
    return (guint64)db_get_int(hoard_db(hoard), "hoard-bytes", "") + hoard->reserved_bytes;
}

gint64 hoard_setting(Hoard *hoard, const char *key, gint64 fallback)
{
    g_autoptr(DbRows) rows = db_query(hoard_db(hoard), "setting", "t", key);
    return db_next(rows) ? db_int(rows, 0) : fallback;
}

gboolean hoard_spares_sources(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean spares = hoard_setting(hoard, "spare_sources", FALSE) != 0;
    return log_failure("reading a setting", transaction_commit(&transaction)) && spares;
}

gboolean hoard_set_budget(Hoard *hoard, guint64 budget, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    db_run(hoard->db, "set-setting", "ti", "budget", (gint64)budget);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    /* Read back, since another call may have come between. */
    transaction = transaction_begin(hoard);
    hoard->budget = hoard_setting(hoard, "budget", (gint64)budget);
    return transaction_commit_durably(&transaction, error);
}

void hoard_shed_caches(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    node_cache_clear(hoard->nodes);
    g_hash_table_remove_all(hoard->folder_paths);
    db_shed_cache(hoard->db);
}
