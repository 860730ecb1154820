#include "small-disk.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/fd.h"

static void run_test(gconstpointer test)
{
    const char *folder = g_get_user_data_dir();
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    if (unshare(CLONE_NEWNS) != 0 || mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) != 0 ||
        mount("none", folder, "tmpfs", 0, "size=64m") != 0) {
        if (g_getenv("CI") != NULL)
            g_test_fail_printf("CI needs the right to mount");
        else
            g_test_skip("needs the right to mount");
        return;
    }
    ((GTestFunc)test)();
    g_assert_no_errno(umount(folder));
}

void small_disk_add_test(const char *name, GTestFunc test)
{
    g_test_add_data_func(name, (gconstpointer)test, run_test);
}

static int open_filler(void)
{
    g_autofree char *path = g_build_filename(g_get_user_data_dir(), "filler", NULL);
    return open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
}

void small_disk_fill(void)
{
    static const char block[1 << 16];
    auto_fd filler = open_filler();
    while (write(filler, block, sizeof block) > 0)
        continue;
    g_assert_cmpint(errno, ==, ENOSPC);
    g_assert_cmpint(small_disk_free_bytes(), ==, 0);
}

void small_disk_release(gint64 bytes)
{
    auto_fd filler = open_filler();
    g_assert_no_errno(ftruncate(filler, lseek(filler, 0, SEEK_END) - bytes));
}

gint64 small_disk_free_bytes(void)
{
    struct statvfs disk;
    g_assert_no_errno(statvfs(g_get_user_data_dir(), &disk));
    return (gint64)(disk.f_bavail * disk.f_frsize);
}
