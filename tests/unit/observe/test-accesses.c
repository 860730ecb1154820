/* What the observer reports, and whose accesses it leaves out. */
#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/fd.h"
#include "scene.h"

static gboolean is_fanotify(const Scene *scene)
{
    return g_str_equal(scene->mode, "fanotify");
}

static void test_files(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/a r/b out; : >r/a/f; : >out/g");
    scene_watch(scene, "r");
    g_assert_cmpstr(observer_get_status(scene->observer).mode, ==, mode);
    assert_log(scene, "");

    assert_reports(scene, "cat r/a/f out/g", "use r/a/f");
    g_assert_cmpuint(observer_get_status(scene->observer).events, >, 0);
    assert_reports(scene, "echo >>r/a/f", "use r/a/f written");
    assert_reports(scene, ": >r/new", "create r/new; use r/new written");
    assert_reports(scene, "mv r/new r/b/moved", "rename r/new r/b/moved");
    assert_reports(scene, "mv r/b/moved r/a/f", "rename r/b/moved r/a/f");
    assert_reports(scene, "mv out/g r/g", "create r/g");
    assert_reports(scene, "mv r/g out/g", "delete r/g");
    assert_reports(scene, "rm r/a/f", "delete r/a/f");
}

static void test_names_are_bytes(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p 'r/\xff\n'; : >'r/\xff\n/ %s\xfe'");
    scene_watch(scene, "r");
    assert_reports(scene, "cat 'r/\xff\n/ %s\xfe'", "use r/\xff\n/ %s\xfe");
}

static void test_listing(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/a/b; : >r/a/f");
    scene_watch(scene, "r");
    assert_reports(scene, "ls r/a", "list r/a 2");
    scene_run(": >r/a/g; : >r/a/h; rm r/a/f; mv r/a/g r/g; : >r/a/i");
    assert_reports(scene, "ls r/a", "list r/a 3");
    assert_reports(scene, "ls r", "list r 2");
}

static void test_exec(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r; cp /bin/true r/true");
    scene_watch(scene, "r");
    assert_reports(scene, "r/true", is_fanotify(scene) ? "exec r/true; use r/true" : "use r/true");
}

static void test_merged_events(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r; : >r/gate");
    scene_watch(scene, "r");
    scene->keeps_opens = TRUE;
    scene_hold(scene, "r/gate");
    scene_run(": >r/f; exec rm r/f");
    scene_release(scene);
    assert_log(scene, is_fanotify(scene) ? "create r/f; use r/f written; delete r/f"
                                         : "create r/f; open r/f; close r/f written; delete r/f");
}

/* A process of user `uid` that has r/f open until it is stopped. */
static pid_t start_holder(uid_t uid)
{
    int ready[2];
    g_assert_no_errno(pipe(ready));
    pid_t child = fork();
    if (child == 0) {
        if (setuid(uid) != 0 || open("r/f", O_RDONLY) < 0 || write(ready[1], "", 1) != 1)
            _exit(1);
        pause();
    }
    close(ready[1]);
    char byte = 0;
    g_assert_cmpint(read(ready[0], &byte, 1), ==, 1);
    close(ready[0]);
    return child;
}

static void stop_holder(pid_t child)
{
    kill(child, SIGKILL);
    g_assert_cmpint(waitpid(child, NULL, 0), ==, child);
}

static void test_open_and_process(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r; : >r/f");
    scene_watch(scene, "r");
    scene->keeps_opens = TRUE;
    gboolean has_pids = is_fanotify(scene) && geteuid() == 0;
    g_autofree char *program = g_strndup("test-observer-accesses", 15);

    pid_t child = start_holder(geteuid());
    assert_log(scene, "open r/f");
    g_assert_cmpint(scene->last_pid, ==, has_pids ? child : 0);
    g_assert_cmpstr(scene->last_program, ==, has_pids ? program : NULL);
    stop_holder(child);
    assert_log(scene, "close r/f");
    g_assert_cmpstr(scene->last_program, ==, has_pids ? program : NULL);
}

static void test_other_user(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r; : >r/f; chmod -R a+rX .");
    scene_watch(scene, "r");
    pid_t child = start_holder(ORDINARY_UID);
    assert_log(scene, "");
    stop_holder(child);
    assert_log(scene, is_fanotify(scene) ? "" : "use r/f");
}

static gpointer work_as_agent(gpointer data)
{
    Scene *scene = data;
    OwnUses *uses = is_fanotify(scene) ? NULL : observer_get_own_uses(scene->observer);
    g_autofree char *file = scene_path(scene, "r/f");
    g_autofree char *folder = scene_path(scene, "r/made");
    fd_isolate_thread(NULL, 0);
    for (int i = 0; i < 200; i++) {
        g_autoptr(OwnUse) use = own_use_begin(uses, file, OWN_USE_READ);
        auto_fd opened = open(file, O_RDONLY);
        g_assert_cmpint(opened, >=, 0);
    }
    g_autoptr(OwnUse) use = own_use_begin(uses, folder, OWN_USE_CHANGE);
    g_assert_no_errno(g_mkdir(folder, 0700));
    return NULL;
}

static void test_own_accesses(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r; : >r/f");
    scene_watch(scene, "r");
    g_thread_join(g_thread_new("worker", work_as_agent, scene));
    assert_log(scene, "");
    assert_reports(scene, "cat r/f; : >r/made/g", "use r/f; create r/made/g; use r/made/g written");
}

static void test_change_during_own_read(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r; : >r/f");
    scene_watch(scene, "r");
    g_autofree char *file = scene_path(scene, "r/f");
    g_autoptr(OwnUses) uses = own_uses_ref(observer_get_own_uses(scene->observer));
    g_autoptr(OwnUse) use = own_use_begin(uses, file, OWN_USE_READ);
    assert_reports(scene, "echo >>r/f; mv r/f r/g", "use r/f written; rename r/f r/g");
    g_clear_pointer(&scene->observer, observer_free); /* a stuck worker ends its use after this */
}

static void test_temporary_names(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r");
    scene_watch(scene, "r");
    assert_reports(scene, ": >r/.hoarder-1; mv r/.hoarder-1 r/f; mkdir r/.hoarder-2", "");
    assert_marks(scene, 1);
    assert_reports(scene, "mv r/.hoarder-2 r/d", "");
    assert_marks(scene, 2);
}

static int refuse_fanotify(gpointer data)
{
    return -1;
}

static void test_without_fanotify(Scene *scene, gconstpointer mode)
{
    g_assert_true((observer_get_status(scene->observer).advice == NULL) == is_fanotify(scene));
    scene_restart(scene, &(ObserverOptions){.open_fanotify = refuse_fanotify});
    scene_run("mkdir r; : >r/f");
    scene_watch(scene, "r");
    assert_reports(scene, "cat r/f", "use r/f");
    ObserverStatus status = observer_get_status(scene->observer);
    g_assert_cmpstr(status.mode, ==, "inotify");
    g_assert_nonnull(status.advice);
}

int main(int argc, char **argv)
{
    scene_init(&argc, &argv);
    scene_add_test("files", test_files);
    scene_add_test("names-are-bytes", test_names_are_bytes);
    scene_add_test("listing", test_listing);
    scene_add_test("exec", test_exec);
    scene_add_test("merged-events", test_merged_events);
    scene_add_test("open-and-process", test_open_and_process);
    if (geteuid() == 0)
        scene_add_test("other-user", test_other_user);
    scene_add_test("own-accesses", test_own_accesses);
    scene_add_test("change-during-own-read", test_change_during_own_read);
    scene_add_test("temporary-names", test_temporary_names);
    scene_add_test("without-fanotify", test_without_fanotify);
    return g_test_run();
}
