#include <glib/gstdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "notes.h"

#define FOLDER g_get_user_data_dir()

static char *path_of(const char *name)
{
    return g_build_filename(FOLDER, name, NULL);
}

static GBytes *content_of(const char *name)
{
    g_autoptr(GFile) file = g_file_new_build_filename(FOLDER, name, NULL);
    GBytes *content = g_file_load_bytes(file, NULL, NULL, NULL);
    g_assert_nonnull(content);
    return content;
}

static gint64 get_int(Db *db, const char *name, const char *types, gint64 id)
{
    db_begin(db);
    gint64 value = db_get_int(db, name, types, id);
    g_assert_true(db_commit(db, NULL));
    return value;
}

static void write_old(const char *first, const char *second)
{
    g_autoptr(Db) db = notes_open(FOLDER, NULL);
    notes_add(db, first);
    notes_add(db, second);
}

static void test_keeps_bytes_privately(void)
{
    write_old("\xff\n'", "");
    g_autoptr(Db) db = notes_open(FOLDER, NULL);
    db_begin(db);
    g_autofree char *odd = db_get_string(db, "text", "d", 1);
    g_autofree char *empty = db_get_string(db, "text", "d", 2);
    g_assert_null(db_get_string(db, "text", "d", 3));
    g_assert_true(db_commit(db, NULL));
    g_assert_cmpstr(odd, ==, "\xff\n'");
    g_assert_cmpstr(empty, ==, "");

    static const char *const names[] = {"notes.db", "notes.db-wal", "notes.db-shm"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = path_of(names[i]);
        GStatBuf status;
        g_assert_no_errno(g_stat(path, &status));
        g_assert_cmpuint(status.st_mode & 0777, ==, 0600);
    }
}

static void test_migrates(void)
{
    write_old("one", "three");
    g_autoptr(Db) db = notes_try_open(FOLDER, "new", NULL, NULL);
    g_assert_cmpint(get_int(db, "format", "", 0), ==, 2);
    g_assert_cmpint(get_int(db, "length", "i", 2), ==, 5);
}

static void test_failed_migration_changes_nothing(void)
{
    /* Of equal length, which the second file of the migration refuses. */
    write_old("one", "two");
    g_autoptr(GError) error = NULL;
    g_assert_null(notes_try_open(FOLDER, "new", NULL, &error));
    g_assert_error(error, DB_ERROR, DB_ERROR_FAILED);

    g_autoptr(Db) db = notes_open(FOLDER, NULL);
    g_assert_cmpint(notes_count(db), ==, 2);
    db_begin(db);
    db_get_int(db, "length", "d", 1);
    g_assert_false(db_commit(db, NULL));
}

static void test_refuses_a_newer_format(void)
{
    /* A child that dies leaves the newer format in the log alone. */
    write_old("one", "three");
    pid_t child = fork();
    if (child == 0)
        _exit(notes_try_open(FOLDER, "new", NULL, NULL) != NULL ? 0 : 1);
    int status = -1;
    g_assert_cmpint(waitpid(child, &status, 0), ==, child);
    g_assert_cmpint(status, ==, 0);

    g_autoptr(GBytes) file = content_of("notes.db");
    g_autoptr(GBytes) log = content_of("notes.db-wal");
    g_autoptr(GError) error = NULL;
    g_assert_null(notes_try_open(FOLDER, "old", NULL, &error));
    g_assert_error(error, DB_ERROR, DB_ERROR_NEWER);
    g_autoptr(GBytes) file_after = content_of("notes.db");
    g_autoptr(GBytes) log_after = content_of("notes.db-wal");
    g_assert_true(g_bytes_equal(file, file_after));
    g_assert_true(g_bytes_equal(log, log_after));
}

static void test_reports_damage(void)
{
    write_old("one", "two");
    g_autofree char *path = path_of("notes.db");
    g_assert_true(g_file_set_contents(path, "This is no database, whatever its name.", -1, NULL));
    g_autoptr(GError) error = NULL;
    g_assert_null(notes_try_open(FOLDER, "old", NULL, &error));
    g_assert_error(error, DB_ERROR, DB_ERROR_DAMAGED);
}

static void test_first_failure_sticks(void)
{
    g_autoptr(Db) db = notes_open(FOLDER, NULL);
    db_begin(db);
    g_assert_cmpint(db_run(db, "add", "s", "before"), ==, 1);
    g_assert_false(db_has_failed(db));
    db_run(db, "add", "s", NULL);
    g_assert_true(db_has_failed(db));
    g_assert_cmpint(db_run(db, "add", "s", "after"), ==, 0);
    g_autoptr(GError) error = NULL;
    g_assert_false(db_commit(db, &error));
    g_assert_error(error, DB_ERROR, DB_ERROR_FAILED);

    g_assert_cmpint(notes_count(db), ==, 0);
    notes_add(db, "later");
    g_assert_cmpint(notes_count(db), ==, 1);
}

static void test_rolls_back(void)
{
    g_autoptr(Db) db = notes_open(FOLDER, NULL);
    notes_add(db, "kept");
    db_begin(db);
    g_assert_cmpint(db_get_int(db, "count", ""), ==, 1);
    g_assert_false(db_has_written(db));
    db_run(db, "remove-all", "");
    g_assert_true(db_has_written(db));
    db_rollback(db);
    g_assert_cmpint(notes_count(db), ==, 1);

    /* A failure ends with its transaction. */
    db_begin(db);
    db_run(db, "add", "s", NULL);
    db_rollback(db);
    notes_add(db, "later");
    g_assert_cmpint(notes_count(db), ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    g_test_add_func("/db/keeps-bytes-privately", test_keeps_bytes_privately);
    g_test_add_func("/db/migrates", test_migrates);
    g_test_add_func("/db/failed-migration-changes-nothing", test_failed_migration_changes_nothing);
    g_test_add_func("/db/refuses-a-newer-format", test_refuses_a_newer_format);
    g_test_add_func("/db/reports-damage", test_reports_damage);
    g_test_add_func("/db/first-failure-sticks", test_first_failure_sticks);
    g_test_add_func("/db/rolls-back", test_rolls_back);
    return g_test_run();
}
