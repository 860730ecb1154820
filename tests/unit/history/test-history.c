#include <glib/gstdio.h>
#include <signal.h>
#include <sqlite3.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../learn/desk.h"
#include "../store/small-disk.h"
#include "history/archive.h"
#include "history/history.h"
#include "store/db.h"

static char *history_path(void)
{
    g_assert_cmpint(g_mkdir_with_parents(g_get_user_data_dir(), 0700), ==, 0);
    return g_build_filename(g_get_user_data_dir(), "history.db", NULL);
}

static History *start(AccessFunc on_meaningful, gpointer user_data)
{
    g_autofree char *path = history_path();
    g_autoptr(GError) error = NULL;
    History *history = history_new(path, on_meaningful, user_data, &error);
    g_assert_no_error(error);
    return history;
}

static void submit(History *history, AccessOp op, AccessFlags flags, const char *path)
{
    Access access = {.time_us = g_get_real_time(), .op = op, .flags = flags, .path = path};
    history_submit(history, &access);
}

static void learn_and_stop(const char *path)
{
    g_autoptr(History) history = start(NULL, NULL);
    submit(history, ACCESS_USE, 0, path);
}

static void assert_remembers(History *history, const char *expected)
{
    g_autoptr(Desk) desk = desk_new();
    desk_add(desk, "/nas", "a b \xff'\n", 1);
    PlanRequest request = {.catalog = &desk->catalog, .now_us = g_get_real_time(), .budget = MIB};
    desk->plan = history_plan(history, &request);
    g_assert_cmpstr(desk_chosen(desk, "/nas"), ==, expected);
}

static void assert_restores(const char *expected)
{
    g_autoptr(History) history = start(NULL, NULL);
    assert_remembers(history, expected);
}

static int query(const char *sql)
{
    g_autofree char *path = history_path();
    sqlite3 *db;
    sqlite3_stmt *statement;
    g_assert_cmpint(sqlite3_open(path, &db), ==, SQLITE_OK);
    g_assert_cmpint(sqlite3_prepare_v2(db, sql, -1, &statement, NULL), ==, SQLITE_OK);
    int result = sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int(statement, 0) : 0;
    g_assert_cmpint(sqlite3_finalize(statement), ==, SQLITE_OK);
    sqlite3_close(db);
    return result;
}

static void test_stores_privately(void)
{
    g_autoptr(History) history = start(NULL, NULL);
    for (guint i = 0; i < 20; i++)
        submit(history, ACCESS_USE, 0, i % 2 == 0 ? "/nas/a" : "/nas/b");
    assert_remembers(history, "a b");
    g_assert_cmpint(query("SELECT count(*) FROM accesses"), ==, 20);
    g_assert_cmpint(query("SELECT count(*) FROM names"), ==, 2);

    g_autofree char *path = history_path();
    GStatBuf status;
    g_assert_cmpint(g_stat(path, &status), ==, 0);
    g_assert_cmpint(status.st_mode & 0777, ==, 0600);
}

static void push_path(const Access *access, gpointer queue)
{
    g_async_queue_push(queue, g_strdup(access->path));
}

static void test_reports_without_a_flush(void)
{
    g_autoptr(GAsyncQueue) paths = g_async_queue_new();
    g_autoptr(History) history = start(push_path, paths);
    submit(history, ACCESS_READDIR, 0, "/nas/a");
    submit(history, ACCESS_OPEN, ACCESS_FLAG_STREAMED, "/nas/b~");
    g_autofree char *first = g_async_queue_pop(paths);
    g_assert_cmpstr(first, ==, "/nas/b~");
}

static void test_restarts_from_the_snapshot(void)
{
    learn_and_stop("/nas/\xff'\n");
    query("DELETE FROM accesses");
    assert_restores("\xff'\n");
}

static void test_survives_a_kill(void)
{
    learn_and_stop("/nas/a");
    pid_t child = fork();
    if (child == 0) {
        History *history = start(NULL, NULL);
        submit(history, ACCESS_USE, 0, "/nas/b");
        history_flush(history);
        kill(getpid(), SIGKILL);
    }
    int status;
    g_assert_cmpint(waitpid(child, &status, 0), ==, child);
    g_assert_cmpint(WTERMSIG(status), ==, SIGKILL);
    assert_restores("a b");
}

static void test_relearns_after_a_bad_snapshot(void)
{
    learn_and_stop("/nas/a");
    query("UPDATE snapshot SET model = substr(model, 1, 40)");
    assert_restores("a");
}

static void test_sets_damage_aside(void)
{
    g_autofree char *path = history_path();
    g_assert_true(g_file_set_contents(path, "This is no database, whatever its name.", -1, NULL));
    learn_and_stop("/nas/a");
    assert_restores("a");
    g_autofree char *aside = g_strconcat(path, ".damaged", NULL);
    g_assert_true(g_file_test(aside, G_FILE_TEST_EXISTS));
}

static void test_refuses_a_newer_format(void)
{
    learn_and_stop("/nas/a");
    query("PRAGMA user_version = 999");
    g_autofree char *path = history_path();
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GBytes) before = g_file_load_bytes(file, NULL, NULL, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(history_new(path, NULL, NULL, &error));
    g_assert_error(error, DB_ERROR, DB_ERROR_NEWER);
    g_autoptr(GBytes) after = g_file_load_bytes(file, NULL, NULL, NULL);
    g_assert_true(g_bytes_equal(before, after));
}

static void test_makes_up_for_a_failed_write(void)
{
    History *history = start(NULL, NULL);
    query("CREATE TRIGGER refuse BEFORE INSERT ON accesses BEGIN SELECT RAISE(FAIL, 'no'); END");
    submit(history, ACCESS_USE, 0, "/nas/a");
    history_flush(history);
    query("DROP TRIGGER refuse");
    submit(history, ACCESS_USE, 0, "/nas/b");
    history_flush(history);
    g_assert_cmpint(query("SELECT count(*) FROM accesses"), ==, 1);
    assert_restores("a b");
    history_free(history);
}

typedef struct {
    GAsyncQueue *arrived;
    GAsyncQueue *released;
    guint seen;
    guint misses;
} Gate;

static void wait_at_gate(const Access *access, gpointer data)
{
    Gate *gate = data;
    gate->misses += (access->flags & ACCESS_FLAG_MISSED) != 0;
    if (gate->seen++ == 0) {
        g_async_queue_push(gate->arrived, gate);
        g_async_queue_pop(gate->released);
    }
}

static void test_queue_is_bounded(void)
{
    g_autoptr(GAsyncQueue) arrived = g_async_queue_new();
    g_autoptr(GAsyncQueue) released = g_async_queue_new();
    Gate gate = {arrived, released};
    g_autoptr(History) history = start(wait_at_gate, &gate);
    submit(history, ACCESS_OPEN, ACCESS_FLAG_MISSED, "/nas/a");
    g_async_queue_pop(arrived);
    for (guint i = 0; i < 1000000; i++)
        submit(history, ACCESS_EXISTS, 0, "/nas/a");
    submit(history, ACCESS_USE, 0, "/nas/a");
    submit(history, ACCESS_OPEN, ACCESS_FLAG_MISSED, "/nas/b");
    g_async_queue_push(released, &gate);
    history_flush(history);
    g_assert_cmpuint(gate.seen, ==, 2);
    g_assert_cmpuint(gate.misses, ==, 2);
    g_assert_cmpuint(history_dropped(history), ==, 800001);
}

static void test_history_is_bounded(void)
{
    const gint64 limit = 300000;
    g_autofree char *path = history_path();
    g_autoptr(Model) model = NULL;
    Archive *archive = archive_open(path, limit, &model, NULL);
    for (guint day = 0; day < 100; day++) {
        g_autoptr(Batch) batch = batch_new();
        g_autofree char *program = g_strdup_printf("program-%u", day);
        Access access = {day * G_TIME_SPAN_DAY, ACCESS_USE, .program = program,
                         .path = day == 0 ? "/nas/a" : "/nas/b"};
        for (guint i = 0; i < 500; i++)
            batch_add(batch, &access);
        model_learn(model, &access);
        archive_append(archive, batch, model);
    }
    archive_close(archive, model);
    GStatBuf status;
    g_assert_no_errno(g_stat(path, &status));
    g_assert_cmpint(status.st_size, <, limit * 11 / 10);
    g_assert_cmpint(query("SELECT count(*) FROM accesses"), >, 5000);
    g_assert_cmpint(query("SELECT count(*) FROM names"), <, 30);
    assert_restores("a b");
}

static void test_forgets_former_names(void)
{
    g_autoptr(History) history = start(NULL, NULL);
    submit(history, ACCESS_USE, 0, "/nas/old/first");
    submit(history, ACCESS_USE, 0, "/nas/a");
    history_submit(history, &(Access){g_get_real_time(), ACCESS_RENAME, .path = "/nas/old/first",
                                      .target = "/nas/old/b"});
    history_submit(history, &(Access){g_get_real_time(), ACCESS_RENAME, ACCESS_FLAG_FOLDER,
                                      .path = "/nas/old", .target = "/nas"});
    assert_remembers(history, "a b");
    g_assert_true(history_forget(history, "/nas/b", NULL));
    assert_remembers(history, "a");
    g_assert_cmpint(query("SELECT count(*) FROM names WHERE instr(name, CAST('old/' AS BLOB))"), ==,
                    0);
    assert_restores("a");
}

static void test_goes_on_with_a_full_disk(void)
{
    learn_and_stop("/nas/a");
    small_disk_fill();
    History *history = start(NULL, NULL);
    submit(history, ACCESS_USE, 0, "/nas/b");
    assert_remembers(history, "a b");
    small_disk_release(MIB);
    history_free(history);
    assert_restores("a b");
}

static void test_begins_on_a_full_disk(void)
{
    small_disk_fill();
    g_autoptr(History) history = start(NULL, NULL);
    submit(history, ACCESS_USE, 0, "/nas/a");
    assert_remembers(history, "a");
    small_disk_release(MIB);
    submit(history, ACCESS_USE, 0, "/nas/b");
    history_flush(history);
    g_assert_cmpint(query("SELECT count(*) FROM accesses"), ==, 1);
    g_assert_true(history_forget(history, "/nas/b", NULL));
    assert_remembers(history, "a");
    assert_restores("");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    g_test_add_func("/history/stores-privately", test_stores_privately);
    g_test_add_func("/history/reports-without-a-flush", test_reports_without_a_flush);
    g_test_add_func("/history/restarts-from-the-snapshot", test_restarts_from_the_snapshot);
    g_test_add_func("/history/survives-a-kill", test_survives_a_kill);
    g_test_add_func("/history/relearns-after-a-bad-snapshot", test_relearns_after_a_bad_snapshot);
    g_test_add_func("/history/sets-damage-aside", test_sets_damage_aside);
    g_test_add_func("/history/refuses-a-newer-format", test_refuses_a_newer_format);
    g_test_add_func("/history/makes-up-for-a-failed-write", test_makes_up_for_a_failed_write);
    g_test_add_func("/history/queue-is-bounded", test_queue_is_bounded);
    g_test_add_func("/history/history-is-bounded", test_history_is_bounded);
    g_test_add_func("/history/forgets-former-names", test_forgets_former_names);
    small_disk_add_test("/history/goes-on-with-a-full-disk", test_goes_on_with_a_full_disk);
    small_disk_add_test("/history/begins-on-a-full-disk", test_begins_on_a_full_disk);
    return g_test_run();
}
