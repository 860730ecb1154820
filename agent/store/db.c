#include "config.h"

#include "store/db.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sqlite3.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/fd.h"
#include "base/path.h"
#include "store/vfs.h"
#include "store/wal.h"

#define NAME_MARK "-- name: "
#define BUSY_TIMEOUT_MS 10000

struct DbRows {
    Db *db;
    char *sql;
    sqlite3_stmt *statement; /* prepared on first use */
};

struct Db {
    char *path;
    Vfs *vfs;
    sqlite3 *connection;
    Wal *wal;
    GHashTable *statements; /* name → DbRows */
    GMutex lock;
    GError *failure;
    DbRowFunc on_row_changed;
    gpointer user_data;
};

G_DEFINE_QUARK(hoarder_db_error, db_error)

static gboolean check(Db *db, int result)
{
    if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE)
        return TRUE;
    if (db->failure != NULL)
        return FALSE;
    DbError code = DB_ERROR_FAILED;
    if (result == SQLITE_FULL || (result == SQLITE_IOERR && errno == ENOSPC))
        code = DB_ERROR_FULL;
    else if (result == SQLITE_CORRUPT || result == SQLITE_NOTADB)
        code = DB_ERROR_DAMAGED;
    g_autofree char *shown = path_display(db->path);
    db->failure = g_error_new(DB_ERROR, code, "%s: %s", shown, sqlite3_errmsg(db->connection));
    return FALSE;
}

static gboolean execute(Db *db, const char *sql)
{
    return db->failure == NULL && check(db, sqlite3_exec(db->connection, sql, NULL, NULL, NULL));
}

static int compare_names(const void *first, const void *second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

/* STEM-PART.sql, followed by each STEM-PART-TOPIC.sql. */
static char *read_sql(GResource *resource, const char *stem, const char *part)
{
    g_autofree char *name = g_strdup_printf("/sql/%s-%s.sql", stem, part);
    g_autoptr(GBytes) bytes = g_resource_lookup_data(resource, name, 0, NULL);
    if (bytes == NULL)
        return NULL;
    GString *sql = g_string_new(g_bytes_get_data(bytes, NULL));
    g_autofree char *prefix = g_strdup_printf("%s-%s-", stem, part);
    g_auto(GStrv) names = g_resource_enumerate_children(resource, "/sql", 0, NULL);
    qsort(names, g_strv_length(names), sizeof *names, compare_names);
    for (char **other = names; *other != NULL; other++) {
        if (!g_str_has_prefix(*other, prefix))
            continue;
        g_autofree char *path = g_strconcat("/sql/", *other, NULL);
        g_autoptr(GBytes) topic = g_resource_lookup_data(resource, path, 0, NULL);
        g_string_append(sql, g_bytes_get_data(topic, NULL));
    }
    return g_string_free(sql, FALSE);
}

static char *read_migration(GResource *resource, const char *stem, int version)
{
    g_autofree char *number = g_strdup_printf("%d", version);
    return read_sql(resource, stem, number);
}

static int stored_version(Db *db)
{
    sqlite3_stmt *statement = NULL;
    int version = 0;
    if (check(db,
              sqlite3_prepare_v2(db->connection, "PRAGMA user_version", -1, &statement, NULL)) &&
        check(db, sqlite3_step(statement)))
        version = sqlite3_column_int(statement, 0);
    sqlite3_finalize(statement);
    return version;
}

static void migrate(Db *db, GResource *resource, const char *stem)
{
    /* Closing would otherwise fold the log into a file that we are about to refuse. */
    sqlite3_db_config(db->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    int version = stored_version(db);
    g_autofree char *known = read_migration(resource, stem, version);
    if (version != 0 && known == NULL) {
        g_autofree char *shown = path_display(db->path);
        db->failure = g_error_new(DB_ERROR, DB_ERROR_NEWER,
                                  _("%s was written by a newer Hoarder (format %d) and is left "
                                    "untouched. Upgrade Hoarder to use it."),
                                  shown, version);
        return;
    }
    sqlite3_db_config(db->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);

    /* auto_vacuum takes effect only while the file is still empty. */
    if (version == 0)
        execute(db, "PRAGMA auto_vacuum = INCREMENTAL");
    execute(db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                "PRAGMA journal_size_limit = 8388608");
    while (db->failure == NULL) {
        g_autofree char *step = read_migration(resource, stem, ++version);
        if (step == NULL)
            return;
        g_autofree char *sql =
            g_strdup_printf("BEGIN IMMEDIATE; %s; PRAGMA user_version = %d; COMMIT", step, version);
        execute(db, sql);
    }
}

static void statement_free(gpointer data)
{
    DbRows *rows = data;
    sqlite3_finalize(rows->statement);
    g_free(rows->sql);
    g_free(rows);
}

static void load_statements(Db *db, GResource *resource, const char *stem)
{
    g_autofree char *text = read_sql(resource, stem, "queries");
    g_auto(GStrv) parts = g_strsplit(text, NAME_MARK, -1);
    for (char **part = parts + 1; *part != NULL; part++) {
        gsize name_length = strcspn(*part, "\n");
        DbRows *rows = g_new0(DbRows, 1);
        rows->db = db;
        rows->sql = g_strdup(*part + name_length);
        g_hash_table_insert(db->statements, g_strndup(*part, name_length), rows);
    }
}

static Db *open_with(const char *path, GResource *sql, const char *stem, Reserve *reserve,
                     gboolean is_exclusive, GError **error)
{
    /* Made here for its mode, which SQLite copies to the log. Closing a descriptor of a file that
     * is already open would drop SQLite's locks on it, hence O_EXCL. */
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0 && errno != EEXIST) {
        int number = errno;
        g_autofree char *shown = path_display(path);
        if (number == ENOSPC || number == EDQUOT)
            g_set_error(error, DB_ERROR, DB_ERROR_FULL, "%s: %s", shown, g_strerror(number));
        else
            fail_errno(error, number, _("Cannot create %s"), shown);
        return NULL;
    }
    fd_clear(&fd);

    g_autoptr(Db) db = g_new0(Db, 1);
    db->path = g_strdup(path);
    db->statements = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, statement_free);
    db->vfs = vfs_new(reserve);
    g_mutex_init(&db->lock);
    if (check(db,
              sqlite3_open_v2(path, &db->connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX,
                              vfs_name(db->vfs)))) {
        sqlite3_busy_timeout(db->connection, BUSY_TIMEOUT_MS);
        if (is_exclusive)
            execute(db, "PRAGMA locking_mode = EXCLUSIVE");
        migrate(db, sql, stem);
    }
    if (db->failure != NULL) {
        g_propagate_error(error, g_steal_pointer(&db->failure));
        return NULL;
    }
    db->wal = wal_new(db->connection, &db->lock, reserve);
    if (db->wal == NULL) {
        int number = errno;
        g_autofree char *shown = path_display(path);
        fail_errno(error, number, _("Cannot use %s"), shown);
        return NULL;
    }
    load_statements(db, sql, stem);
    return g_steal_pointer(&db);
}

Db *db_open(const char *path, GResource *sql, const char *stem, Reserve *reserve, GError **error)
{
    return open_with(path, sql, stem, reserve, FALSE, error);
}

Db *db_open_exclusive(const char *path, GResource *sql, const char *stem, GError **error)
{
    return open_with(path, sql, stem, NULL, TRUE, error);
}

void db_close(Db *db)
{
    g_hash_table_unref(db->statements);
    g_clear_pointer(&db->wal, wal_free);
    sqlite3_close(db->connection);
    vfs_free(db->vfs);
    g_mutex_clear(&db->lock);
    g_free(db->path);
    g_free(db);
}

void db_begin(Db *db)
{
    g_mutex_lock(&db->lock);
}

gboolean db_commit(Db *db, GError **error)
{
    if (!sqlite3_get_autocommit(db->connection) && !execute(db, "COMMIT"))
        sqlite3_exec(db->connection, "ROLLBACK", NULL, NULL, NULL);
    GError *failure = g_steal_pointer(&db->failure);
    g_mutex_unlock(&db->lock);
    if (failure == NULL)
        return TRUE;
    g_propagate_error(error, failure);
    return FALSE;
}

gboolean db_has_written(const Db *db)
{
    return !sqlite3_get_autocommit(db->connection);
}

void db_rollback(Db *db)
{
    if (db_has_written(db))
        sqlite3_exec(db->connection, "ROLLBACK", NULL, NULL, NULL);
    g_clear_error(&db->failure);
    g_mutex_unlock(&db->lock);
}

static void on_update(void *data, int kind, const char *schema, const char *table,
                      sqlite3_int64 row)
{
    const Db *db = data;
    db->on_row_changed(table, row, db->user_data);
}

void db_watch_rows(Db *db, DbRowFunc func, gpointer user_data)
{
    db->on_row_changed = func;
    db->user_data = user_data;
    sqlite3_update_hook(db->connection, on_update, db);
}

void db_shed_cache(Db *db)
{
    sqlite3_db_release_memory(db->connection);
}

gboolean db_has_failed(const Db *db)
{
    return db->failure != NULL;
}

int db_sync(Db *db)
{
    return wal_sync(db->wal);
}

static int bind_blob(sqlite3_stmt *statement, int index, const void *data, gsize length)
{
    return sqlite3_bind_blob64(statement, index, length > 0 ? data : "", length, SQLITE_TRANSIENT);
}

static int bind(sqlite3_stmt *statement, int index, char type, va_list *arguments)
{
    if (type == 'i' || type == 'n') {
        gint64 number = va_arg(*arguments, gint64);
        if (type == 'i' || number != 0)
            return sqlite3_bind_int64(statement, index, number);
    } else if (type == 'd') {
        return sqlite3_bind_int(statement, index, va_arg(*arguments, int));
    } else if (type == 'f') {
        return sqlite3_bind_double(statement, index, va_arg(*arguments, double));
    } else if (type == 't') {
        return sqlite3_bind_text(statement, index, va_arg(*arguments, const char *), -1,
                                 SQLITE_TRANSIENT);
    } else if (type == 's') {
        const char *string = va_arg(*arguments, const char *);
        if (string != NULL)
            return bind_blob(statement, index, string, strlen(string));
    } else {
        GBytes *bytes = va_arg(*arguments, GBytes *);
        if (bytes != NULL)
            return bind_blob(statement, index, g_bytes_get_data(bytes, NULL),
                             g_bytes_get_size(bytes));
    }
    return sqlite3_bind_null(statement, index);
}

static DbRows *start(Db *db, const char *name, const char *types, va_list *arguments)
{
    DbRows *rows = g_hash_table_lookup(db->statements, name);
    g_assert(rows != NULL);
    if (db->failure != NULL)
        return rows;
    if (rows->statement == NULL &&
        !check(db, sqlite3_prepare_v3(db->connection, rows->sql, -1, SQLITE_PREPARE_PERSISTENT,
                                      &rows->statement, NULL)))
        return rows;
    /* Begun only now, so that a look-up costs one statement. */
    if (!sqlite3_stmt_readonly(rows->statement) && sqlite3_get_autocommit(db->connection))
        execute(db, "BEGIN IMMEDIATE");
    for (int i = 0; types[i] != '\0'; i++)
        check(db, bind(rows->statement, i + 1, types[i], arguments));
    return rows;
}

#define START(db, name, types)                                                                     \
    ({                                                                                             \
        va_list arguments;                                                                         \
        va_start(arguments, types);                                                                \
        DbRows *started = start(db, name, types, &arguments);                                      \
        va_end(arguments);                                                                         \
        started;                                                                                   \
    })

DbRows *db_query(Db *db, const char *name, const char *types, ...)
{
    return START(db, name, types);
}

int db_run(Db *db, const char *name, const char *types, ...)
{
    g_autoptr(DbRows) rows = START(db, name, types);
    while (db_next(rows))
        continue;
    return db->failure == NULL ? sqlite3_changes(db->connection) : 0;
}

gint64 db_get_int(Db *db, const char *name, const char *types, ...)
{
    g_autoptr(DbRows) rows = START(db, name, types);
    return db_next(rows) ? db_int(rows, 0) : 0;
}

char *db_get_string(Db *db, const char *name, const char *types, ...)
{
    g_autoptr(DbRows) rows = START(db, name, types);
    return db_next(rows) ? g_strdup(db_string(rows, 0)) : NULL;
}

gint64 db_last_row_id(Db *db)
{
    return sqlite3_last_insert_rowid(db->connection);
}

gboolean db_next(DbRows *rows)
{
    if (rows->db->failure != NULL)
        return FALSE;
    int result = sqlite3_step(rows->statement);
    return check(rows->db, result) && result == SQLITE_ROW;
}

void db_rows_finish(DbRows *rows)
{
    sqlite3_reset(rows->statement);
}

gint64 db_int(DbRows *rows, int column)
{
    return sqlite3_column_int64(rows->statement, column);
}

const char *db_string(DbRows *rows, int column)
{
    return (const char *)sqlite3_column_text(rows->statement, column);
}

const void *db_blob(DbRows *rows, int column, gsize *length)
{
    const void *data = sqlite3_column_blob(rows->statement, column);
    *length = (gsize)sqlite3_column_bytes(rows->statement, column);
    return data;
}
