/* Whether the marks follow the directories. */
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "observe/backend.h"
#include "scene.h"

/* The marks that the kernel holds for this process. */
static guint count_kernel_marks(void)
{
    guint count = 0;
    g_autoptr(GDir) descriptors = g_dir_open("/proc/self/fdinfo", 0, NULL);
    for (const char *name; (name = g_dir_read_name(descriptors)) != NULL;) {
        g_autofree char *path = g_build_filename("/proc/self/fdinfo", name, NULL);
        g_autofree char *text = NULL;
        if (!g_file_get_contents(path, &text, NULL, NULL))
            continue;
        for (const char *at = text; (at = strstr(at, " sdev:")) != NULL; at++)
            count++;
    }
    return count;
}

static void test_new_and_deleted(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r");
    scene_watch(scene, "r");
    assert_reports(scene, "mkdir r/a", "create r/a folder");
    scene_run("mkdir -p r/a/b/c/d; : >r/a/b/c/d/f");
    assert_reports(scene, "cat r/a/b/c/d/f", "use r/a/b/c/d/f");
    assert_marks(scene, 5);
    scene_run("rm -r r/a/b");
    assert_reports(scene, "rmdir r/a", "delete r/a folder");
    assert_marks(scene, 1);
}

static void test_moved(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/a/b r/c/empty out/x/y; : >r/a/b/f; : >out/x/y/g");
    scene_watch(scene, "r");
    assert_reports(scene, "mv r/a r/c/z; cat r/c/z/b/f", "rename r/a r/c/z folder; use r/c/z/b/f");
    assert_reports(scene, "mv -T r/c/z r/c/empty; cat r/c/empty/b/f",
                   "rename r/c/z r/c/empty folder; use r/c/empty/b/f");
    assert_reports(scene, "mv out/x r/x", "create r/x folder");
    assert_reports(scene, "cat r/x/y/g", "use r/x/y/g");
    assert_reports(scene, "mv r/c out/c; cat out/c/empty/b/f", "delete r/c folder");
    assert_marks(scene, 3);
    scene_run("mv out/c r/back");
    assert_reports(scene, "cat r/back/empty/b/f", "use r/back/empty/b/f");
}

static void test_exchanged(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/a/x r/b/y; : >r/a/x/f; : >r/b/y/g");
    scene_watch(scene, "r");
    g_assert_no_errno(renameat2(AT_FDCWD, "r/a", AT_FDCWD, "r/b", RENAME_EXCHANGE));
    assert_reports(scene, "cat r/b/x/f r/a/y/g", "use r/b/x/f; use r/a/y/g");
    assert_marks(scene, 5);
}

static void test_paths_are_those_of_the_time(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/a; : >r/a/f; : >r/gate");
    scene_watch(scene, "r");
    scene_hold(scene, "r/gate");
    scene_run("cat r/a/f; mv r/a r/b; cat r/b/f");
    scene_release(scene);
    assert_log(scene, "use r/a/f; rename r/a r/b folder; use r/b/f");
}

static void test_overlapping_roots(Scene *scene, gconstpointer mode)
{
    g_autofree char *outer = scene_path(scene, "r");
    g_autofree char *inner = scene_path(scene, "r/a");
    scene_run("mkdir -p r/a/b r/c; : >r/a/b/f; : >r/c/g");
    scene_watch(scene, "r/a");
    scene_watch(scene, "r");
    scene_watch(scene, "r");
    assert_reports(scene, "cat r/a/b/f r/c/g", "use r/a/b/f; use r/c/g");
    observer_remove(scene->observer, outer);
    assert_reports(scene, "cat r/a/b/f r/c/g", "use r/a/b/f; use r/c/g");
    observer_remove(scene->observer, outer);
    assert_reports(scene, "cat r/a/b/f r/c/g", "use r/a/b/f");
    g_assert_cmpuint(count_kernel_marks(), ==, 2);

    scene_watch(scene, "r");
    observer_remove(scene->observer, inner);
    assert_reports(scene, "cat r/a/b/f r/c/g", "use r/a/b/f; use r/c/g");
    observer_remove(scene->observer, outer);
    assert_reports(scene, "cat r/a/b/f r/c/g", "");
    g_assert_cmpuint(count_kernel_marks(), ==, 0);
}

static void test_root_comes_and_goes(Scene *scene, gconstpointer mode)
{
    g_autofree char *root = scene_path(scene, "r");
    scene_watch(scene, "r");
    assert_marks(scene, 0);
    scene_run("mkdir -p new/a; : >new/a/f; mv new r");
    scene_await_marks(scene, 2);
    assert_reports(scene, "cat r/a/f", "use r/a/f");

    scene_run("mv r elsewhere");
    assert_reports(scene, "cat elsewhere/a/f", "");
    scene_run("cp -r elsewhere r");
    observer_notice_folder(scene->observer, root);
    assert_reports(scene, "cat elsewhere/a/f r/a/f", "use r/a/f");
}

static void test_symlinks(Scene *scene, gconstpointer mode)
{
    g_autofree char *behind_link = scene_path(scene, "r/link/a");
    scene_run("mkdir -p r out/a; : >out/a/f; ln -s ../out r/link; ln -s . r/loop");
    scene_watch(scene, "r");
    observer_notice_folder(scene->observer, behind_link);
    assert_reports(scene, "cat r/link/a/f", "");
    assert_marks(scene, 1);
}

static void test_data_folder(Scene *scene, gconstpointer mode)
{
    scene_watch(scene, "");
    scene_run("mkdir -p share/hoarder/hoard share/other");
    assert_reports(scene, ": >share/hoarder/hoard/f; : >share/hoarder/g", "");
    assert_marks(scene, 3);
}

static void test_unreadable(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/closed/a r/open; chmod 0 r/closed");
    scene_watch(scene, "r");
    assert_marks(scene, geteuid() == 0 ? 4 : 2);
    g_assert_cmpuint(observer_get_status(scene->observer).unwatched, ==, geteuid() == 0 ? 0 : 1);

    g_autofree char *closed = scene_path(scene, "r/closed");
    scene_run("chmod 700 r/closed");
    observer_notice_folder(scene->observer, closed);
    assert_marks(scene, 4);
    g_assert_cmpuint(observer_get_status(scene->observer).unwatched, ==, 0);
}

static void test_overflow(Scene *scene, gconstpointer mode)
{
    const Backend *backend = g_str_equal(mode, "inotify") ? &backend_inotify : &backend_fanotify;
    guint capacity = backend_read_limit(backend, "max_queued_events", 16384);
    scene_run("mkdir -p r/deep/old/a r/deep/gone; : >r/deep/old/a/f; : >r/gate; : >r/x");
    scene_watch(scene, "r");
    scene_hold(scene, "r/gate");
    for (guint i = 0; i <= capacity; i++) {
        g_autofree char *from = i == 0 ? g_strdup("r/x") : g_strdup_printf("r/%u", i);
        g_autofree char *to = g_strdup_printf("r/%u", i + 1);
        g_assert_no_errno(g_rename(from, to));
    }
    scene_run("cd r/deep; mv old moved; rmdir gone; mkdir new; : >new/g");
    scene_release(scene);

    assert_reports(scene, "cat r/deep/moved/a/f r/deep/new/g",
                   "use r/deep/moved/a/f; use r/deep/new/g");
    assert_marks(scene, 5);
    g_assert_cmpuint(observer_get_status(scene->observer).dropped, ==, 1);
}

static void test_mark_limit(Scene *scene, gconstpointer mode)
{
    scene_restart(scene, &(ObserverOptions){.mark_limit = 3});
    scene_run("mkdir -p r/a r/b/deep out; : >r/b/deep/f");
    scene_watch(scene, "r");
    ObserverStatus status = observer_get_status(scene->observer);
    g_assert_cmpuint(status.directories, ==, 3);
    g_assert_cmpuint(status.unwatched, ==, 1);
    g_assert_nonnull(strstr(status.advice, "max_user_marks"));

    scene_run("mv r/a out");
    scene_settle(scene);
    scene_await_marks(scene, 3);
    assert_reports(scene, "cat r/b/deep/f", "use r/b/deep/f");
    g_assert_cmpuint(observer_get_status(scene->observer).unwatched, ==, 0);
    g_assert_cmpuint(count_kernel_marks(), ==, 3);
}

static char *random_path(GRand *random)
{
    GString *path = g_string_new(g_rand_int_range(random, 0, 5) == 0 ? "out" : "r");
    for (int depth = g_rand_int_range(random, 1, 4); depth > 0; depth--)
        g_string_append_printf(path, "/%c", 'a' + g_rand_int_range(random, 0, 3));
    return g_string_free(path, FALSE);
}

/* Most of these fail, and that is fine. */
static void churn(GRand *random)
{
    g_autofree char *path = random_path(random);
    g_autofree char *other = random_path(random);
    int choice = g_rand_int_range(random, 0, 4);
    if (choice == 0)
        g_mkdir(path, 0700);
    else if (choice == 1)
        g_rmdir(path);
    else
        g_rename(path, other);
}

static void collect_folders(const char *path, GPtrArray *folders)
{
    g_ptr_array_add(folders, g_strdup(path));
    for (guint i = 0; i < folders->len; i++) {
        g_autoptr(GDir) listing = g_dir_open(folders->pdata[i], 0, NULL);
        for (const char *name; (name = g_dir_read_name(listing)) != NULL;)
            g_ptr_array_add(folders, g_build_filename(folders->pdata[i], name, NULL));
    }
}

/* However the markers race with the changes, each directory ends up marked under its own path. */
static void test_random_changes(Scene *scene, gconstpointer mode)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    scene_run("mkdir r out");
    scene_watch(scene, "r");
    for (int round = 0; round < 20; round++) {
        for (int i = 0; i < 300; i++)
            churn(random);
        g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);
        collect_folders("r", folders);
        g_autoptr(GString) command = g_string_new(NULL);
        g_autoptr(GString) expected = g_string_new(NULL);
        for (guint i = 0; i < folders->len; i++) {
            const char *folder = folders->pdata[i];
            g_string_append_printf(command, ": >%s/f;", folder);
            g_string_append_printf(expected, "%screate %s/f; use %s/f written", i > 0 ? "; " : "",
                                   folder, folder);
        }
        assert_reports(scene, command->str, expected->str);
        assert_marks(scene, folders->len);
        scene_run("find r -type f -delete");
    }
}

int main(int argc, char **argv)
{
    scene_init(&argc, &argv);
    scene_add_test("new-and-deleted", test_new_and_deleted);
    scene_add_test("moved", test_moved);
    scene_add_test("exchanged", test_exchanged);
    scene_add_test("paths-are-those-of-the-time", test_paths_are_those_of_the_time);
    scene_add_test("overlapping-roots", test_overlapping_roots);
    scene_add_test("root-comes-and-goes", test_root_comes_and_goes);
    scene_add_test("symlinks", test_symlinks);
    scene_add_test("data-folder", test_data_folder);
    scene_add_test("unreadable", test_unreadable);
    scene_add_test("overflow", test_overflow);
    scene_add_test("mark-limit", test_mark_limit);
    scene_add_test("random-changes", test_random_changes);
    return g_test_run();
}
