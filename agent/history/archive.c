#include "config.h"

#include "history/archive.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"
#include "base/path.h"
#include "history-sql.h"
#include "history/scrub.h"
#include "learn/model/snapshot.h"
#include "store/db.h"

/* A snapshot is due after this many accesses, and a few more for each file that it would hold. */
#define SNAPSHOT_ACCESSES 50000
#define SNAPSHOT_ACCESSES_PER_FILE 4

struct Archive {
    char *path;
    gint64 limit_bytes;
    Db *db;          /* NULL while the file cannot be opened for writing */
    guint64 unsaved; /* accesses since the snapshot */
    gboolean has_gap;
    gboolean is_unread; /* the model lacks what the file holds, and must not replace its snapshot */
};

static gboolean open_db(Archive *archive, GError **error)
{
    archive->db = db_open(archive->path, history_sql_get_resource(), "history", NULL, error);
    return archive->db != NULL;
}

/* A shared connection needs room for a file of its own, which a full disk does not have. */
static Db *open_to_read(const char *path, gboolean *is_shared, GError **error)
{
    Db *db = db_open(path, history_sql_get_resource(), "history", NULL, NULL);
    *is_shared = db != NULL;
    return db != NULL ? db : db_open_exclusive(path, history_sql_get_resource(), "history", error);
}

static char *aside_path(const Archive *archive)
{
    return g_strconcat(archive->path, ".damaged", NULL);
}

static gboolean set_aside(Archive *archive, GError **error)
{
    g_clear_pointer(&archive->db, db_close);
    g_autofree char *aside = aside_path(archive);
    g_autofree char *shown = path_display(aside);
    if (g_rename(archive->path, aside) != 0)
        return fail_errno(error, errno, _("Cannot move the damaged history to %s"), shown);
    g_chmod(aside, 0600);
    static const char *const companions[] = {"-wal", "-shm"};
    for (guint i = 0; i < G_N_ELEMENTS(companions); i++) {
        g_autofree char *companion = g_strconcat(archive->path, companions[i], NULL);
        g_unlink(companion);
    }
    g_message(_("The history was damaged, and has been moved to %s. The hoard is unharmed."),
              shown);
    return TRUE;
}

static Model *load_snapshot(Db *db, gint64 *last_access)
{
    g_autoptr(DbRows) rows = db_query(db, "get-snapshot", "");
    if (db_next(rows)) {
        gsize length;
        const void *data = db_blob(rows, 1, &length);
        Model *model = snapshot_load(data, length, &learn_defaults);
        if (model != NULL) {
            *last_access = db_int(rows, 0);
            return model;
        }
    }
    *last_access = 0;
    return model_new(&learn_defaults);
}

static Access read_access(DbRows *rows)
{
    return (Access){
        .time_us = db_int(rows, 0),
        .op = (AccessOp)db_int(rows, 1),
        .flags = (AccessFlags)db_int(rows, 2),
        .pid = (int)db_int(rows, 3),
        .child_pid = (int)db_int(rows, 4),
        .size = db_int(rows, 5),
        .program = db_string(rows, 6),
        .path = db_string(rows, 7),
        .target = db_string(rows, 8),
    };
}

static void replay(Archive *archive, Model *model, gint64 last_access)
{
    g_autoptr(DbRows) rows = db_query(archive->db, "accesses-after", "i", last_access);
    for (archive->unsaved = 0; db_next(rows); archive->unsaved++) {
        Access access = read_access(rows);
        model_learn(model, &access);
    }
}

static Model *restore(Archive *archive, GError **error)
{
    gboolean is_shared = FALSE;
    archive->db = open_to_read(archive->path, &is_shared, error);
    if (archive->db == NULL)
        return NULL;
    db_begin(archive->db);
    gint64 last_access;
    g_autoptr(Model) model = load_snapshot(archive->db, &last_access);
    replay(archive, model, last_access);
    gboolean is_read = db_commit(archive->db, error);
    if (!is_read || !is_shared)
        g_clear_pointer(&archive->db, db_close);
    return is_read ? g_steal_pointer(&model) : NULL;
}

static void archive_free(Archive *archive)
{
    g_clear_pointer(&archive->db, db_close);
    g_free(archive->path);
    g_free(archive);
}

Archive *archive_open(const char *path, gint64 limit_bytes, Model **model, GError **error)
{
    Archive *archive = g_new0(Archive, 1);
    archive->path = g_strdup(path);
    archive->limit_bytes = limit_bytes;
    g_autoptr(GError) failure = NULL;
    *model = restore(archive, &failure);
    if (g_error_matches(failure, DB_ERROR, DB_ERROR_DAMAGED)) {
        g_clear_error(&failure);
        if (set_aside(archive, &failure))
            *model = restore(archive, &failure);
    }
    if (g_error_matches(failure, DB_ERROR, DB_ERROR_FULL)) {
        archive->is_unread = TRUE;
        *model = model_new(&learn_defaults);
    }
    if (*model != NULL)
        return archive;
    g_propagate_error(error, g_steal_pointer(&failure));
    archive_free(archive);
    return NULL;
}

/* A batch interns its strings, so `ids` can go by their addresses. */
static gint64 name_id(Db *db, GHashTable *ids, const char *name)
{
    if (name == NULL)
        return 0;
    gint64 id = (gint64)GPOINTER_TO_SIZE(g_hash_table_lookup(ids, name));
    if (id != 0)
        return id;
    id = db_get_int(db, "find-name", "s", name);
    if (id == 0 && db_run(db, "add-name", "s", name) > 0)
        id = db_last_row_id(db);
    g_hash_table_insert(ids, (gpointer)name, GSIZE_TO_POINTER(id));
    return id;
}

static void add_accesses(Db *db, const Batch *batch)
{
    g_autoptr(GHashTable) ids = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < batch->accesses->len; i++) {
        const Access *access = batch_get(batch, i);
        db_run(db, "add-access", "iddddinnn", access->time_us, access->op, access->flags,
               access->pid, access->child_pid, access->size, name_id(db, ids, access->program),
               name_id(db, ids, access->path), name_id(db, ids, access->target));
    }
}

static void write_snapshot(Db *db, const Model *model)
{
    g_autoptr(GBytes) snapshot = snapshot_save(model);
    db_run(db, "set-snapshot", "b", snapshot);
}

/* New rows take the pages that this frees, so the file stops growing. */
static gboolean prune_if_full(Archive *archive)
{
    if (db_get_int(archive->db, "used-bytes", "") <= archive->limit_bytes ||
        db_run(archive->db, "drop-oldest-accesses", "") == 0)
        return FALSE;
    db_run(archive->db, "drop-unused-names", "");
    return TRUE;
}

/* `batch` may be NULL. */
static gboolean store(Archive *archive, const Batch *batch, const Model *model,
                      gboolean with_snapshot, GError **error)
{
    if (archive->db == NULL && !open_db(archive, error))
        return FALSE;
    db_begin(archive->db);
    if (batch != NULL)
        add_accesses(archive->db, batch);
    with_snapshot = !archive->is_unread && (prune_if_full(archive) || with_snapshot);
    if (with_snapshot && !db_has_failed(archive->db))
        write_snapshot(archive->db, model);
    if (!db_commit(archive->db, error))
        return FALSE;
    if (with_snapshot)
        archive->unsaved = 0;
    return TRUE;
}

static void save(Archive *archive, const Batch *batch, const Model *model, gboolean with_snapshot)
{
    g_autoptr(GError) error = NULL;
    store(archive, batch, model, with_snapshot || archive->has_gap, &error);
    if (g_error_matches(error, DB_ERROR, DB_ERROR_DAMAGED)) {
        g_clear_error(&error);
        if (set_aside(archive, &error))
            store(archive, batch, model, TRUE, &error);
    }
    if (error != NULL && !archive->has_gap)
        g_message(_("Cannot store the history, so learning goes on in memory: %s"), error->message);
    archive->has_gap = error != NULL;
}

void archive_append(Archive *archive, const Batch *batch, const Model *model)
{
    archive->unsaved += batch->accesses->len;
    guint64 due = SNAPSHOT_ACCESSES + (guint64)SNAPSHOT_ACCESSES_PER_FILE * model->rows->len;
    save(archive, batch, model, archive->unsaved >= due);
}

void archive_close(Archive *archive, const Model *model)
{
    if (archive->unsaved > 0)
        save(archive, NULL, model, TRUE);
    archive_free(archive);
}

/* What `path` was called before a rename, or NULL if that did not concern it. */
static char *name_before(const char *path, const char *from, const char *to)
{
    if (path_below(to, path) != NULL)
        return path_below(from, path) == NULL ? g_strdup(from) : NULL;
    const char *below = path_below(path, to);
    return below != NULL ? path_join(from, below) : NULL;
}

static GPtrArray *collect_names(Db *db, const char *path)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(names, g_strdup(path));
    g_autoptr(DbRows) rows = db_query(db, "renames-newest-first", "");
    while (db_next(rows)) {
        const char *from = db_string(rows, 0), *to = db_string(rows, 1);
        for (guint i = names->len; i-- > 0;) {
            g_autofree char *former = name_before(names->pdata[i], from, to);
            if (former != NULL &&
                !g_ptr_array_find_with_equal_func(names, former, g_str_equal, NULL))
                g_ptr_array_add(names, g_steal_pointer(&former));
        }
    }
    return names;
}

static void drop_path(Db *db, Model *model, const char *path)
{
    g_autoptr(GPtrArray) names = collect_names(db, path);
    for (guint i = 0; i < names->len; i++) {
        /* "0" is the byte after "/". */
        g_autofree char *first = g_strconcat(names->pdata[i], "/", NULL);
        g_autofree char *end = g_strconcat(names->pdata[i], "0", NULL);
        db_run(db, "drop-names", "sss", names->pdata[i], first, end);
    }
    db_run(db, "drop-nameless-accesses", "");
    g_ptr_array_add(names, NULL);
    model_forget(model, (const char *const *)names->pdata);
}

gboolean archive_forget(Archive *archive, Model *model, const char *path, GError **error)
{
    g_autofree char *aside = aside_path(archive);
    g_unlink(aside);
    if (archive->db == NULL && !open_db(archive, error))
        return FALSE;
    db_begin(archive->db);
    if (path != NULL) {
        drop_path(archive->db, model, path);
    } else {
        db_run(archive->db, "drop-all-accesses", "");
        model_forget(model, NULL);
    }
    db_run(archive->db, "drop-unused-names", "");
    if (archive->is_unread)
        db_run(archive->db, "drop-snapshot", "");
    else
        write_snapshot(archive->db, model);
    return db_commit(archive->db, error) && scrub_database(archive->path, error);
}

gboolean archive_read(const char *path, gboolean (*func)(const Access *access, gpointer user_data),
                      gpointer user_data, GError **error)
{
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return TRUE;
    gboolean is_shared = FALSE;
    g_autoptr(Db) db = open_to_read(path, &is_shared, error);
    if (db == NULL)
        return FALSE;
    db_begin(db);
    DbRows *rows = db_query(db, "accesses-by-time", "");
    for (gboolean wants_more = TRUE; wants_more && db_next(rows);) {
        Access access = read_access(rows);
        wants_more = func(&access, user_data);
    }
    db_rows_finish(rows);
    return db_commit(db, error);
}
