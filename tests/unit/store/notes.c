#include "notes.h"

#include "notes-sql.h"

Db *notes_try_open(const char *folder, const char *format, Reserve *reserve, GError **error)
{
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    g_autofree char *path = g_build_filename(folder, "notes.db", NULL);
    return db_open(path, notes_sql_get_resource(), format, reserve, error);
}

Db *notes_open(const char *folder, Reserve *reserve)
{
    g_autoptr(GError) error = NULL;
    Db *db = notes_try_open(folder, "old", reserve, &error);
    g_assert_no_error(error);
    return db;
}

static void commit(Db *db)
{
    g_autoptr(GError) error = NULL;
    db_commit(db, &error);
    g_assert_no_error(error);
}

void notes_add(Db *db, const char *text)
{
    db_begin(db);
    db_run(db, "add", "s", text);
    commit(db);
}

gint64 notes_count(Db *db)
{
    db_begin(db);
    g_autofree char *integrity = db_get_string(db, "integrity", "");
    gint64 count = db_get_int(db, "count", "");
    commit(db);
    g_assert_cmpstr(integrity, ==, "ok");
    return count;
}
