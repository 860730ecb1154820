/* Mounts that come, go and hang, in a mount namespace of the test's own. */
#include <fcntl.h>
#include <sched.h>
#include <sys/eventfd.h>
#include <sys/mount.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/mounts.h"
#include "observe/backend.h"
#include "scene.h"

#define SFTP_SERVER "/usr/lib/openssh/sftp-server"

static gboolean write_text(const char *path, const char *text)
{
    auto_fd file = open(path, O_WRONLY | O_CLOEXEC);
    return file >= 0 && write(file, text, strlen(text)) >= 0;
}

static gboolean enter_namespace(void)
{
    g_autofree char *users = g_strdup_printf("0 %u 1", geteuid());
    g_autofree char *groups = g_strdup_printf("0 %u 1", getegid());
    gboolean entered =
        unshare(CLONE_NEWNS) == 0 ||
        (unshare(CLONE_NEWUSER | CLONE_NEWNS) == 0 && write_text("/proc/self/setgroups", "deny") &&
         write_text("/proc/self/uid_map", users) && write_text("/proc/self/gid_map", groups));
    return entered && mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0;
}

static void mount_memory(const char *point)
{
    g_assert_no_errno(mount("none", point, "tmpfs", 0, NULL));
}

/* A FUSE mount that never answers until the result is closed. -1 if there is no FUSE. */
static int mount_dead(const char *point, const char *type)
{
    int device = open("/dev/fuse", O_RDWR | O_CLOEXEC);
    g_autofree char *options = g_strdup_printf("fd=%d,rootmode=40000,user_id=0,group_id=0", device);
    if (device >= 0 && mount("dead", point, type, 0, options) == 0)
        return device;
    fd_clear(&device);
    scene_skip("FUSE");
    return -1;
}

static void test_comes_and_goes(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/m; : >r/m/below");
    scene_watch(scene, "r");
    for (int i = 0; i < 3; i++) {
        mount_memory("r/m");
        scene_run("mkdir r/m/a; : >r/m/a/f");
        assert_reports(scene, "cat r/m/a/f", "use r/m/a/f");
        g_assert_no_errno(umount("r/m")); /* never busy */
        assert_reports(scene, "cat r/m/below", "use r/m/below");
        assert_marks(scene, 2);
    }
}

static void test_root_inside_later_mount(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir m stage");
    scene_watch(scene, "m/r");
    mount_memory("stage");
    scene_run("mkdir -p stage/r/a; : >stage/r/a/f; : >stage/g");
    g_assert_no_errno(mount("stage", "m", NULL, MS_MOVE, NULL));
    assert_reports(scene, "cat m/r/a/f m/g", "use m/r/a/f");
    assert_marks(scene, 2);
    g_assert_no_errno(umount("m"));
    assert_marks(scene, 0);
}

/* The new mount has the device and the id of the old, so the table looks the same. */
static void test_unseen_remount(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir r other; : >other/gate");
    mount_memory("r");
    scene_run("mkdir r/a");
    scene_watch(scene, "r");
    scene_watch(scene, "other");
    scene_hold(scene, "other/gate");
    g_assert_no_errno(umount("r"));
    mount_memory("r");
    scene_run("mkdir r/b; : >r/b/f");
    scene_release(scene);
    assert_reports(scene, "cat r/b/f", "use r/b/f");
    assert_marks(scene, 3);
    g_assert_cmpstr(observer_get_status(scene->observer).mode, ==, mode);
    g_assert_no_errno(umount("r"));
}

static void test_mount_point_moves(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/a/m");
    mount_memory("r/a/m");
    scene_run(": >r/a/m/f");
    scene_watch(scene, "r");
    scene_run("mv r/a r/b");
    assert_reports(scene, "cat r/b/m/f", "use r/b/m/f");
    assert_marks(scene, 3);
    g_assert_no_errno(umount("r/b/m"));
}

/* A kernel that refuses marks on a file system says so only when the first is made. */
static int open_refusing_second(gpointer data)
{
    guint *opened = data;
    /* The first call is the probe. An eventfd is no group, so marks on it fail with EINVAL. */
    return ++*opened == 3 ? eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) : backend_fanotify.open();
}

static void test_fallback_for_one_file_system(Scene *scene, gconstpointer mode)
{
    guint opened = 0;
    scene_restart(scene, &(ObserverOptions){open_refusing_second, &opened});
    scene_run("mkdir -p r/m; : >r/f");
    scene_watch(scene, "r");
    mount_memory("r/m");
    scene_run("mkdir r/m/a; : >r/m/a/g");
    assert_reports(scene, "cat r/m/a/g", "use r/m/a/g");
    assert_reports(scene, "cat r/f", "use r/f");
    g_assert_cmpstr(observer_get_status(scene->observer).mode, ==, "inotify");
    g_assert_no_errno(umount("r/m"));
    scene_settle(scene);
    g_assert_cmpstr(observer_get_status(scene->observer).mode, ==, mode);
    g_clear_pointer(&scene->observer, observer_free);
}

static void test_view_is_skipped(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/view");
    auto_fd device = mount_dead("r/view", VIEW_MOUNT_TYPE);
    if (device < 0)
        return;
    scene_watch(scene, "r");
    assert_marks(scene, 1);
    g_assert_no_errno(umount("r/view")); /* a marker inside would keep it busy */
}

static void test_hung_mount(Scene *scene, gconstpointer mode)
{
    scene_run("mkdir -p r/dead r/other");
    auto_fd device = mount_dead("r/dead", "fuse.dead");
    if (device < 0)
        return;
    scene_watch(scene, "r"); /* returns once the marker has stalled */
    scene_run("mkdir r/other/new; : >r/other/new/f");
    assert_reports(scene, "cat r/other/new/f", "use r/other/new/f");

    g_assert_no_errno(umount2("r/dead", MNT_DETACH));
    mount_memory("r/dead");
    assert_reports(scene, ": >r/dead/g", "create r/dead/g; use r/dead/g written");
    g_assert_no_errno(umount("r/dead"));
    g_clear_pointer(&scene->observer, observer_free);
}

static gboolean has_sshfs(void)
{
    g_autofree char *sshfs = g_find_program_in_path("sshfs");
    if (sshfs != NULL && access(SFTP_SERVER, X_OK) == 0 && access("/dev/fuse", W_OK) == 0)
        return TRUE;
    scene_skip("sshfs, sftp-server and FUSE");
    return FALSE;
}

/* Mounts "server" at "r", through a pipe in place of ssh. */
static void mount_sshfs(void)
{
    scene_run("printf '#!/bin/sh\\nexec " SFTP_SERVER "\\n' >ssh; chmod +x ssh;"
              "sshfs -o dir_cache=no,ssh_command=\"$PWD/ssh\" \"none:$PWD/server\" r");
}

/* Every FUSE mount numbers its handles from the start, so old ones now name other directories. */
static void test_sshfs(Scene *scene, gconstpointer mode)
{
    if (!has_sshfs())
        return;
    g_autofree char *remote = scene_path(scene, "r/remote");
    scene_run("mkdir -p r other server/a/b; : >server/a/b/f; : >other/gate");
    scene_watch(scene, "r");
    scene_watch(scene, "other");
    mount_sshfs();
    assert_reports(scene, "cat r/a/b/f", "use r/a/b/f");
    assert_reports(scene, "mv r/a r/c; cat r/c/b/f", "rename r/a r/c folder; use r/c/b/f");
    g_test_message("observed with %s", observer_get_status(scene->observer).mode);

    scene_run("mkdir -p server/remote/deep; : >server/remote/deep/g");
    assert_reports(scene, "cat r/remote/deep/g", "");
    observer_notice_folder(scene->observer, remote);
    assert_reports(scene, "cat r/remote/deep/g", "use r/remote/deep/g");

    scene_hold(scene, "other/gate");
    g_assert_no_errno(umount("r"));
    scene_run("mv server/c server/remote/deep/c");
    mount_sshfs();
    scene_release(scene);
    assert_reports(scene, "cat r/remote/deep/c/b/f r/remote/deep/g",
                   "use r/remote/deep/c/b/f; use r/remote/deep/g");
    assert_marks(scene, 6);
    g_assert_no_errno(umount("r"));
    assert_marks(scene, 2);
}

static void skip_all(void)
{
    scene_skip("a mount namespace");
}

int main(int argc, char **argv)
{
    gboolean can_mount = enter_namespace();
    scene_init(&argc, &argv);
    if (!can_mount) {
        g_test_add_func("/observer/mounts", skip_all);
        return g_test_run();
    }
    scene_add_test("comes-and-goes", test_comes_and_goes);
    scene_add_test("root-inside-later-mount", test_root_inside_later_mount);
    scene_add_test("unseen-remount", test_unseen_remount);
    scene_add_test("mount-point-moves", test_mount_point_moves);
    scene_add_test("fallback-for-one-file-system", test_fallback_for_one_file_system);
    scene_add_test("view-is-skipped", test_view_is_skipped);
    scene_add_test("sshfs", test_sshfs);
    scene_add_test("hung-mount", test_hung_mount);
    return g_test_run();
}
