#include <errno.h>

#include "failing-disk.h"
#include "notes.h"

#define FOLDER g_get_user_data_dir()
#define ALWAYS G_MAXUINT
#define THREADS 6
#define NOTES_PER_THREAD 15

static Db *start(void)
{
    failing_disk_reset();
    Db *db = notes_open(FOLDER, NULL);
    notes_add(db, "first");
    g_assert_cmpint(db_sync(db), ==, 0);
    return db;
}

/* Ends the test's use of the image. */
static gint64 count_after_power_cut(void)
{
    failing_disk_write_image(g_get_user_cache_dir());
    failing_disk_reset();
    g_autoptr(Db) db = notes_open(g_get_user_cache_dir(), NULL);
    return notes_count(db);
}

static void test_keeps_what_was_synced(void)
{
    g_autoptr(Db) db = start();
    notes_add(db, "synced");
    g_assert_cmpint(db_sync(db), ==, 0);
    notes_add(db, "not synced");
    g_assert_cmpint(count_after_power_cut(), ==, 2);
}

static void test_is_free_without_a_change(void)
{
    g_autoptr(Db) db = start();
    db_begin(db);
    db_run(db, "remove-all", "");
    g_assert_true(db_commit(db, NULL));
    guint syncs = failing_disk_syncs();
    g_assert_cmpint(db_sync(db), ==, 0);
    g_assert_cmpuint(failing_disk_syncs(), ==, syncs + 1);

    g_assert_cmpint(notes_count(db), ==, 0);
    db_begin(db);
    g_assert_cmpint(db_run(db, "remove-all", ""), ==, 0);
    g_assert_true(db_commit(db, NULL));
    g_assert_cmpint(db_sync(db), ==, 0);
    g_assert_cmpuint(failing_disk_syncs(), ==, syncs + 1);
}

static void test_first_covers_an_earlier_connection(void)
{
    g_autoptr(Db) earlier = start();
    notes_add(earlier, "left unsynced");
    g_autoptr(Db) db = notes_open(FOLDER, NULL);
    g_assert_cmpint(db_sync(db), ==, 0);
    g_assert_cmpint(count_after_power_cut(), ==, 2);
}

static void test_needs_the_folder(void)
{
    failing_disk_reset();
    g_autofree char *name = g_path_get_basename(FOLDER);
    failing_disk_fail(name, ALWAYS);
    g_autoptr(Db) db = notes_open(FOLDER, NULL);
    g_assert_cmpint(db_sync(db), ==, EIO);
    g_assert_cmpint(db_sync(db), ==, EIO);
    failing_disk_fail("", 0);
    g_assert_cmpint(db_sync(db), ==, 0);
}

static void test_writes_again_after_one_failure(void)
{
    g_autoptr(Db) db = start();
    notes_add(db, "second");
    failing_disk_fail("-wal", 1);
    g_assert_cmpint(db_sync(db), ==, 0);
    g_assert_cmpint(count_after_power_cut(), ==, 2);
}

static void test_fails_until_written_again(void)
{
    g_autoptr(Db) db = start();
    notes_add(db, "second");
    failing_disk_fail("", ALWAYS);
    g_assert_cmpint(db_sync(db), ==, EIO);
    g_assert_cmpint(db_sync(db), ==, EIO);

    /* Now the log syncs, and has a gap. */
    notes_add(db, "third");
    failing_disk_fail("", 0);
    g_assert_cmpint(db_sync(db), ==, 0);
    notes_add(db, "fourth");
    g_assert_cmpint(db_sync(db), ==, 0);
    g_assert_cmpint(count_after_power_cut(), ==, 4);
}

static void test_a_sound_log_does_not_excuse_the_gap(void)
{
    g_autoptr(Db) db = start();
    notes_add(db, "second");
    failing_disk_fail("", ALWAYS);
    g_assert_cmpint(db_sync(db), ==, EIO);
    failing_disk_fail("notes.db", ALWAYS);
    g_assert_cmpint(db_sync(db), ==, EIO);
}

static gpointer add_and_sync(gpointer db)
{
    for (int i = 0; i < NOTES_PER_THREAD; i++) {
        notes_add(db, "note");
        g_assert_cmpint(db_sync(db), ==, 0);
    }
    return NULL;
}

static void test_many_threads(void)
{
    g_autoptr(Db) db = start();
    failing_disk_fail("-wal", 1);
    GThread *threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        threads[i] = g_thread_new("writer", add_and_sync, db);
    for (int i = 0; i < THREADS; i++)
        g_thread_join(threads[i]);
    g_assert_cmpint(count_after_power_cut(), ==, 1 + THREADS * NOTES_PER_THREAD);
}

static gpointer sync_once(gpointer db)
{
    return GINT_TO_POINTER(db_sync(db));
}

static void test_waits_for_no_transaction(void)
{
    g_autoptr(Db) db = start();
    notes_add(db, "second");
    db_begin(db);
    db_run(db, "add", "s", "third");
    g_assert_null(g_thread_join(g_thread_new("syncer", sync_once, db)));
    g_assert_true(db_commit(db, NULL));
    g_assert_cmpint(count_after_power_cut(), ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    g_test_add_func("/sync/keeps-what-was-synced", test_keeps_what_was_synced);
    g_test_add_func("/sync/is-free-without-a-change", test_is_free_without_a_change);
    g_test_add_func("/sync/first-covers-an-earlier-connection",
                    test_first_covers_an_earlier_connection);
    g_test_add_func("/sync/needs-the-folder", test_needs_the_folder);
    g_test_add_func("/sync/writes-again-after-one-failure", test_writes_again_after_one_failure);
    g_test_add_func("/sync/fails-until-written-again", test_fails_until_written_again);
    g_test_add_func("/sync/a-sound-log-does-not-excuse-the-gap",
                    test_a_sound_log_does_not_excuse_the_gap);
    g_test_add_func("/sync/many-threads", test_many_threads);
    g_test_add_func("/sync/waits-for-no-transaction", test_waits_for_no_transaction);
    return g_test_run();
}
