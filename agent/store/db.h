/*
 * A versioned SQLite database whose SQL lives in .sql files, not in C.
 *
 * A database called STEM has these resources under /sql/: STEM-1.sql, STEM-2.sql and so on, each of
 * which migrates from the version before, and STEM-queries.sql, in which a line "-- name: NAME"
 * starts each statement. Each may be continued in files such as STEM-1-TOPIC.sql.
 *
 * Any thread. All use lies between db_begin and db_commit, which hold the connection's lock and
 * make one transaction. The first failure in it sticks: later statements do nothing, and db_commit
 * rolls back and reports it. So trust no result, an empty one least of all, until the commit.
 */
#pragma once

#include <gio/gio.h>

#include "store/reserve.h"

typedef struct Db Db;
typedef struct DbRows DbRows;

#define DB_ERROR (db_error_quark())

typedef enum {
    DB_ERROR_FAILED,
    DB_ERROR_FULL,
    DB_ERROR_DAMAGED,
    DB_ERROR_NEWER, /* written by a later Hoarder, and left untouched */
} DbError;

GQuark db_error_quark(void);

/*
 * Creates the file, with mode 0600, or migrates it. On a full disk it spends `reserve`, which may
 * be NULL and otherwise outlives the result.
 */
Db *db_open(const char *path, GResource *sql, const char *stem, Reserve *reserve, GError **error);

/* The same, but keeps all other connections out, and so needs no room on the disk to read. */
Db *db_open_exclusive(const char *path, GResource *sql, const char *stem, GError **error);

void db_close(Db *db);

void db_begin(Db *db);

/* A commit survives a crash of the process at once, and a power cut after db_sync. */
gboolean db_commit(Db *db, GError **error);

/* Ends the transaction as db_commit does, and undoes it. */
void db_rollback(Db *db);

/* Whether the open transaction has anything to commit or undo. */
gboolean db_has_written(const Db *db);

/* Has `func` told of each row that changes in a table with row ids. It must not use `db`. */
typedef void (*DbRowFunc)(const char *table, gint64 row, gpointer user_data);
void db_watch_rows(Db *db, DbRowFunc func, gpointer user_data);

/* Frees the pages that it has cached. */
void db_shed_cache(Db *db);

/* Whether the open transaction is already doomed. */
gboolean db_has_failed(const Db *db);

/*
 * Forces earlier commits to the disk, with the names of the database and its log. Returns 0 or an
 * errno. It costs nothing if they are there already, and calls made together share a sync. After a
 * failure it succeeds only once they have been written again. Call it outside a transaction.
 */
int db_sync(Db *db);

/*
 * Statements take one argument for each letter of `types`:
 *   i  gint64    n  gint64, with 0 stored as NULL    d  int    f  double
 *   s  a byte string, stored as a blob, or NULL      t  UTF-8 text, or NULL    b  GBytes, or NULL
 */

/* Runs a statement to its end. Returns the number of rows that it changed. */
int db_run(Db *db, const char *name, const char *types, ...);

/* The first column of the first row, or 0. */
gint64 db_get_int(Db *db, const char *name, const char *types, ...);

/* A copy of the first column of the first row, or NULL. */
char *db_get_string(Db *db, const char *name, const char *types, ...);

gint64 db_last_row_id(Db *db);

/* Never NULL. Finish with the rows before the commit, and before running the same statement. */
DbRows *db_query(Db *db, const char *name, const char *types, ...);
gboolean db_next(DbRows *rows);
void db_rows_finish(DbRows *rows);

gint64 db_int(DbRows *rows, int column);

/* These point into the current row, and are NULL for NULL. */
const char *db_string(DbRows *rows, int column);
const void *db_blob(DbRows *rows, int column, gsize *length);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Db, db_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DbRows, db_rows_finish)
