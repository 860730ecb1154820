#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "base/fd.h"
#include "base/mounts.h"

/* A source's identity is stored as these strings, so each must be exactly the kernel's. */
static void test_fields_keep_the_kernels_spelling(void)
{
    static const char *const cases[][2] = {
        {"/ /nas rw shared:1 master:2 - nfs4 nas:/export/ rw", "/|/nas|nfs4|nas:/export/"},
        {"/a\\040b /my\\040nas\\011\\012\\134 rw - cifs //nas/my\\040share rw,unc=\\\\nas",
         "/a b|/my nas\t\n\\|cifs|//nas/my share"},
        {"/ /caf\xe9 rw - fuse.sshfs me@host:\\043x rw", "/|/caf\xe9|fuse.sshfs|me@host:#x"},
        {"/ / rw - ext4 /dev/root rw", "/|/|ext4|/dev/root"},
        {"/ /dev/root rw - tmpfs none rw", "/|/dev/root|tmpfs|none"},
        {"/ /empty rw - tmpfs  rw", "/|/empty|tmpfs|"},
        {"/ /tag rw - fuse.rclone LABEL=\"x\" rw", "/|/tag|fuse.rclone|LABEL=\"x\""},
        {"/ /quote rw - overlay overlay rw,lowerdir=/a\"b", "/|/quote|overlay|overlay"},
        {"/a//deleted /b\\040(deleted) rw - ext4 /dev/sda rw",
         "/a//deleted|/b (deleted)|ext4|/dev/sda"},
    };
    /* A device that exists, so that libmount could find another name for /dev/root. */
    struct stat disk;
    g_assert_cmpint(stat("/", &disk), ==, 0);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strdup_printf("36 1 %u:%u %s\n", major(disk.st_dev), minor(disk.st_dev), cases[i][0]);
        g_autoptr(GPtrArray) mounts = mounts_parse(text);
        g_assert_cmpuint(mounts->len, ==, 1);
        const Mount *mount = mounts->pdata[0];
        g_autofree char *fields =
            g_strjoin("|", mount->root, mount->point, mount->type, mount->origin, NULL);
        g_assert_cmpstr(fields, ==, cases[i][1]);
        g_assert_cmpuint(mount->id, ==, 36);
        g_assert_cmpuint(mount->device, ==, disk.st_dev);
    }
}

static void test_the_topmost_mount_serves(void)
{
    g_autoptr(GPtrArray) mounts = mounts_parse("1 0 0:1 / / rw - ext4 a rw\n"
                                               "2 1 0:2 / /nas rw - autofs b rw\n"
                                               "3 1 0:3 / /cut\n"
                                               "4 2 0:4 / /nas rw - cifs c rw\n");
    g_assert_cmpuint(mounts->len, ==, 3);
    g_assert_cmpstr(mounts_find(mounts, "/nas/file")->origin, ==, "c");
    g_assert_cmpstr(mounts_find(mounts, "/nasty")->origin, ==, "a");
    g_autoptr(GPtrArray) none = mounts_parse("");
    g_assert_null(mounts_find(none, "/"));
}

static gpointer read_isolated(gpointer unused)
{
    fd_isolate_thread(NULL, 0);
    return mounts_read();
}

static void test_an_isolated_thread_reads_it(void)
{
    g_autoptr(GPtrArray) mounts = g_thread_join(g_thread_new("isolated", read_isolated, NULL));
    g_assert_cmpstr(mounts_find(mounts, "/proc/self")->type, ==, "proc");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mounts/spelling", test_fields_keep_the_kernels_spelling);
    g_test_add_func("/mounts/topmost", test_the_topmost_mount_serves);
    g_test_add_func("/mounts/isolated-thread", test_an_isolated_thread_reads_it);
    return g_test_run();
}
