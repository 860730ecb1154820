#include <fcntl.h>
#include <unistd.h>

#include "base/fd.h"
#include "notes.h"
#include "small-disk.h"

#define FOLDER g_get_user_data_dir()
#define KIB ((gint64)1024)
#define MIB (1024 * KIB)

static char *reserve_path(void)
{
    return g_build_filename(FOLDER, "reserve", NULL);
}

static Reserve *open_reserve(void)
{
    g_autofree char *path = reserve_path();
    return reserve_new(path);
}

static gboolean run(Db *db, const char *name, const char *types, gint64 bytes, GError **error)
{
    db_begin(db);
    db_run(db, name, types, bytes);
    return db_commit(db, error);
}

static void test_holds_real_room(void)
{
    g_autoptr(Reserve) reserve = open_reserve();
    g_assert_cmpint(small_disk_free_bytes(), ==, 62 * MIB);
    small_disk_fill();
    for (int piece = 1; piece <= 8; piece++) {
        g_assert_true(reserve_spend(reserve));
        g_assert_cmpint(small_disk_free_bytes(), ==, 256 * KIB * piece);
    }
    g_assert_false(reserve_spend(reserve));
}

static void test_refills_beyond_a_margin(void)
{
    small_disk_fill();
    g_autoptr(Reserve) reserve = open_reserve();
    g_assert_false(reserve_spend(reserve));
    small_disk_release(MIB);
    reserve_refill(reserve);
    g_assert_cmpuint(reserve_left(reserve), ==, 0);
    small_disk_release(MIB);
    reserve_refill(reserve);
    g_assert_cmpuint(reserve_left(reserve), ==, MIB);
    small_disk_release(10 * MIB);
    reserve_refill(reserve);
    g_assert_cmpuint(reserve_left(reserve), ==, 2 * MIB);
    g_assert_cmpint(small_disk_free_bytes(), ==, 10 * MIB);
}

static void test_fills_holes(void)
{
    g_autofree char *path = reserve_path();
    auto_fd sparse = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    g_assert_no_errno(ftruncate(sparse, 2 * MIB));
    reserve_free(open_reserve());
    g_assert_cmpint(small_disk_free_bytes(), ==, 62 * MIB);
}

static void test_without_one_the_disk_is_called_full(void)
{
    db_close(notes_open(FOLDER, NULL));
    small_disk_fill();
    g_autoptr(GError) error = NULL;
    g_assert_null(notes_try_open(FOLDER, "old", NULL, &error));
    g_assert_error(error, DB_ERROR, DB_ERROR_FULL);
}

static void test_outlasts_restarts(void)
{
    for (int start = 1; start <= 20; start++) {
        g_autoptr(Reserve) reserve = open_reserve();
        small_disk_fill();
        g_autoptr(Db) db = notes_open(FOLDER, reserve);
        notes_add(db, "note");
        g_assert_cmpint(db_sync(db), ==, 0);
        g_assert_cmpint(notes_count(db), ==, start);
    }
}

static void test_reuses_the_log(void)
{
    g_autoptr(Reserve) reserve = open_reserve();
    g_autoptr(Db) db = notes_open(FOLDER, reserve);
    g_assert_true(run(db, "add-large", "i", 40 * KIB, NULL));
    /* Ten times the reserve, while another program takes whatever comes free. */
    for (int i = 0; i < 512; i++) {
        small_disk_fill();
        g_assert_true(run(db, "rewrite-all", "", 0, NULL));
    }
    g_assert_cmpuint(reserve_left(reserve), >=, MIB / 2);
}

static void test_has_room_for_a_checkpoint(void)
{
    g_autoptr(Reserve) reserve = open_reserve();
    g_autoptr(Db) db = notes_open(FOLDER, reserve);
    /* More than the reserve, and less than SQLite would leave in the log. */
    for (int i = 0; i < 30; i++)
        g_assert_true(run(db, "add-large", "i", 100 * KIB, NULL));
    small_disk_fill();
    for (int i = 0; i < 1000; i++)
        notes_add(db, "note");
    g_assert_cmpint(notes_count(db), ==, 1030);
}

static void test_runs_out_and_recovers(void)
{
    g_autoptr(Reserve) reserve = open_reserve();
    g_autoptr(Db) db = notes_open(FOLDER, reserve);
    small_disk_fill();
    g_autoptr(GError) error = NULL;
    g_assert_false(run(db, "add-large", "i", 3 * MIB, &error));
    g_assert_error(error, DB_ERROR, DB_ERROR_FULL);
    notes_add(db, "a small change still fits");
    g_assert_cmpint(notes_count(db), ==, 1);

    small_disk_release(20 * MIB);
    g_assert_true(run(db, "add-large", "i", 3 * MIB, NULL));
    g_assert_cmpuint(reserve_left(reserve), ==, 2 * MIB);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    small_disk_add_test("/reserve/holds-real-room", test_holds_real_room);
    small_disk_add_test("/reserve/refills-beyond-a-margin", test_refills_beyond_a_margin);
    small_disk_add_test("/reserve/fills-holes", test_fills_holes);
    small_disk_add_test("/reserve/without-one-the-disk-is-called-full",
                        test_without_one_the_disk_is_called_full);
    small_disk_add_test("/reserve/outlasts-restarts", test_outlasts_restarts);
    small_disk_add_test("/reserve/reuses-the-log", test_reuses_the_log);
    small_disk_add_test("/reserve/has-room-for-a-checkpoint", test_has_room_for_a_checkpoint);
    small_disk_add_test("/reserve/runs-out-and-recovers", test_runs_out_and_recovers);
    return g_test_run();
}
