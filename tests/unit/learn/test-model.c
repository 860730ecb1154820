#include <math.h>

#include "desk.h"
#include "learn/model/snapshot.h"

#define assert_distance(desk, from, to, expected)                                                  \
    g_assert_cmpfloat_with_epsilon(model_distance((desk)->model, "/" from, "/" to), expected, 0.02)
#define assert_unrelated(desk, from, to) assert_distance(desk, from, to, -1)

/* After which the filter does not take a further use for part of a loop. */
#define PAUSE_US (11 * G_TIME_SPAN_SECOND)

static void act(Desk *desk, int pid, AccessOp op, const char *path)
{
    desk_submit(desk, (Access){.op = op, .pid = pid, .path = path});
}

static void use_numbered(Desk *desk, guint first, guint count)
{
    for (guint i = first; i < first + count; i++) {
        g_autofree char *path = g_strdup_printf("/%u", i);
        act(desk, 0, ACCESS_USE, path);
    }
}

static void repeat(Desk *desk, const char *names, guint times)
{
    for (guint i = 0; i < times; i++) {
        desk_use(desk, "/", names);
        desk->now_us += PAUSE_US;
    }
}

static Desk *desk_with_neighbours(guint neighbours)
{
    Desk *desk = desk_new();
    desk->model->params.neighbours = neighbours;
    return desk;
}

static void test_figure_1(void)
{
    g_autoptr(Desk) desk = desk_new();
    act(desk, 0, ACCESS_OPEN, "/A");
    act(desk, 0, ACCESS_OPEN, "/B");
    act(desk, 0, ACCESS_CLOSE, "/B");
    act(desk, 0, ACCESS_OPEN, "/C");
    act(desk, 0, ACCESS_CLOSE, "/C");
    act(desk, 0, ACCESS_CLOSE, "/A");
    act(desk, 0, ACCESS_OPEN, "/D");
    act(desk, 0, ACCESS_CLOSE, "/D");
    assert_distance(desk, "A", "B", 0);
    assert_distance(desk, "A", "C", 0);
    assert_distance(desk, "A", "D", 3);
    assert_distance(desk, "B", "C", 1);
    assert_distance(desk, "B", "D", 2);
    assert_distance(desk, "C", "D", 1);
    assert_unrelated(desk, "B", "A");
    assert_unrelated(desk, "C", "A");
    assert_unrelated(desk, "D", "A");
    assert_unrelated(desk, "C", "B");
    assert_unrelated(desk, "D", "B");
    assert_unrelated(desk, "D", "C");
}

static void test_repeats(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/", "A A C C C B");
    assert_distance(desk, "A", "C", 1);
    assert_distance(desk, "A", "B", 4);
}

static void test_geometric_mean(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/", "A B A x x x x x x B");
    assert_distance(desk, "A", "B", sqrt((1 + 1) * (1 + 7)) - 1);
}

static void test_window(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/", "A");
    repeat(desk, "x", 99);
    desk_use(desk, "/", "B C");
    assert_distance(desk, "A", "B", 100);
    assert_unrelated(desk, "A", "C");
}

static void test_compensation(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/", "A B C A");
    use_numbered(desk, 0, 500);
    desk_use(desk, "/", "B A");
    assert_distance(desk, "A", "B", sqrt((1 + 1) * (1 + 100)) - 1);
    assert_distance(desk, "A", "C", 2);
}

static void test_twenty_neighbours(void)
{
    g_autoptr(Desk) desk = desk_new();
    use_numbered(desk, 0, 30);
    assert_distance(desk, "0", "20", 20);
    assert_unrelated(desk, "0", "21");
}

static void test_replaces_deleted_then_farthest(void)
{
    g_autoptr(Desk) desk = desk_with_neighbours(3);
    desk_use(desk, "/", "A B C D E");
    assert_unrelated(desk, "A", "E");
    act(desk, 0, ACCESS_DELETE, "/B");
    desk_use(desk, "/", "F");
    assert_unrelated(desk, "A", "B");
    assert_distance(desk, "A", "F", 5);

    desk_use(desk, "/", "A G");
    assert_unrelated(desk, "A", "F");
    assert_distance(desk, "A", "G", 1);
    assert_distance(desk, "A", "D", 3);
}

static void test_aging(void)
{
    g_autoptr(Desk) desk = desk_with_neighbours(1);
    desk_use(desk, "/", "A B");
    repeat(desk, "A C", learn_defaults.stale_uses - 1);
    assert_distance(desk, "A", "B", 1);
    desk_use(desk, "/", "A C");
    assert_unrelated(desk, "A", "B");
    assert_distance(desk, "A", "C", 1);
}

static void test_long_pause(void)
{
    g_autoptr(Desk) desk = desk_new();
    act(desk, 0, ACCESS_OPEN, "/A");
    desk->now_us += G_TIME_SPAN_DAY;
    desk_use(desk, "/", "B");
    assert_unrelated(desk, "A", "B");
}

static void test_processes(void)
{
    g_autoptr(Desk) desk = desk_new();
    act(desk, 1, ACCESS_USE, "/Makefile");
    desk_submit(desk, (Access){.op = ACCESS_FORK, .pid = 1, .child_pid = 2});
    desk_submit(desk, (Access){.op = ACCESS_FORK, .pid = 1, .child_pid = 3});
    act(desk, 2, ACCESS_USE, "/a.c");
    act(desk, 3, ACCESS_USE, "/b.c");
    act(desk, 2, ACCESS_USE, "/a.h");
    act(desk, 2, ACCESS_EXIT, NULL);
    act(desk, 1, ACCESS_USE, "/out");
    assert_distance(desk, "Makefile", "b.c", 1);
    assert_distance(desk, "a.c", "a.h", 1);
    assert_unrelated(desk, "a.c", "b.c");
    assert_distance(desk, "a.h", "out", 1);
    assert_unrelated(desk, "b.c", "out");
}

static void test_processes_without_forks(void)
{
    g_autoptr(Desk) desk = desk_new();
    act(desk, 1, ACCESS_USE, "/A");
    act(desk, 2, ACCESS_USE, "/B");
    act(desk, 1, ACCESS_USE, "/C");
    assert_distance(desk, "A", "B", 1);
    assert_distance(desk, "A", "C", 1);
    assert_unrelated(desk, "B", "C");
}

static void test_renames_keep_history(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/", "d/A d/B d/sed01 dd/C");
    desk_submit(desk, (Access){.op = ACCESS_RENAME, .path = "/d/sed01", .target = "/d/B"});
    desk_submit(desk, (Access){.op = ACCESS_RENAME, .path = "/d/A", .target = "/d/Z"});
    desk_submit(
        desk,
        (Access){.op = ACCESS_RENAME, .flags = ACCESS_FLAG_FOLDER, .path = "/d", .target = "/e"});
    assert_distance(desk, "e/Z", "e/B", 1);
    assert_distance(desk, "e/Z", "dd/C", 3);
    assert_unrelated(desk, "d/A", "d/B");
}

static void test_deleted_files_are_purged(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/", "gone A B");
    act(desk, 0, ACCESS_DELETE, "/gone");
    for (guint i = 0; i < 5 * learn_defaults.kept_deletions; i++) {
        g_autofree char *path = g_strdup_printf("/%u", i);
        act(desk, 0, ACCESS_CREATE, path);
        act(desk, 0, ACCESS_DELETE, path);
    }
    g_assert_cmpuint(desk->model->rows->len, <, 3 * learn_defaults.kept_deletions);
    assert_distance(desk, "A", "B", 1);
}

static void test_snapshot(void)
{
    g_autoptr(Desk) desk = desk_new();
    desk_use(desk, "/nas/p", "A B C A");
    g_autoptr(GBytes) saved = snapshot_save(desk->model);
    gsize length;
    const guint8 *data = g_bytes_get_data(saved, &length);
    g_autoptr(Model) loaded = snapshot_load(data, length, &learn_defaults);
    g_autoptr(GBytes) again = snapshot_save(loaded);
    g_assert_true(g_bytes_equal(saved, again));

    /* A damaged one is refused, or is safe to learn and plan with. */
    for (gsize i = 0; i < length; i++) {
        g_assert_null(snapshot_load(data, i, &learn_defaults));
        g_autofree guint8 *damaged = g_memdup2(data, length);
        damaged[i] ^= 0xff;
        Model *model = snapshot_load(damaged, length, &learn_defaults);
        if (model == NULL)
            continue;
        model_free(desk->model);
        desk->model = model;
        desk->now_us += PAUSE_US;
        desk_use(desk, "/nas/p", "A B C");
        desk_plan(desk, MIB);
        g_assert_cmpstr(desk_chosen(desk, "/nas/p"), ==, "A B C");
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/model/figure-1", test_figure_1);
    g_test_add_func("/model/repeats", test_repeats);
    g_test_add_func("/model/geometric-mean", test_geometric_mean);
    g_test_add_func("/model/window", test_window);
    g_test_add_func("/model/compensation", test_compensation);
    g_test_add_func("/model/twenty-neighbours", test_twenty_neighbours);
    g_test_add_func("/model/replaces-deleted-then-farthest", test_replaces_deleted_then_farthest);
    g_test_add_func("/model/aging", test_aging);
    g_test_add_func("/model/long-pause", test_long_pause);
    g_test_add_func("/model/processes", test_processes);
    g_test_add_func("/model/processes-without-forks", test_processes_without_forks);
    g_test_add_func("/model/renames-keep-history", test_renames_keep_history);
    g_test_add_func("/model/deleted-files-are-purged", test_deleted_files_are_purged);
    g_test_add_func("/model/snapshot", test_snapshot);
    return g_test_run();
}
