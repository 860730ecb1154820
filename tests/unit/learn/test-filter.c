#include "learn/filter.h"

static gboolean passes(AccessOp op, AccessFlags flags, const char *path)
{
    return filter_pass(&(Access){.op = op, .flags = flags, .path = path});
}

static void test_temporary(void)
{
    const char *temporary[] = {"/a/.b.c.swp",
                               "/a/b.c~",
                               "/a/#b#",
                               "/a/.~lock.b.odt#",
                               "/a/.git/index.lock",
                               "/a/.git/objects/ab/tmp_obj_x"};
    for (guint i = 0; i < G_N_ELEMENTS(temporary); i++)
        g_assert_false(passes(ACCESS_USE, 0, temporary[i]));
    const char *lasting[] = {"/a/Cargo.lock", "/a/tmp_results", "/a/.git/index", "/a/\xff"};
    for (guint i = 0; i < G_N_ELEMENTS(lasting); i++)
        g_assert_true(passes(ACCESS_USE, 0, lasting[i]));
}

static void test_looking_is_no_use(void)
{
    g_assert_false(passes(ACCESS_STAT, 0, "/a/b"));
    g_assert_false(passes(ACCESS_READDIR, 0, "/a"));
    g_assert_false(passes(ACCESS_OPEN, 0, NULL));
}

static void test_misses_pass(void)
{
    g_assert_true(passes(ACCESS_OPEN, ACCESS_FLAG_MISSED, "/a/b~"));
    g_assert_true(passes(ACCESS_OPEN, ACCESS_FLAG_STREAMED, "/a/b~"));
}

static void test_renames(void)
{
    Access save = {.op = ACCESS_RENAME, .path = "/a/b.tmp", .target = "/a/b"};
    g_assert_true(filter_pass(&save));
    g_assert_cmpint(save.op, ==, ACCESS_USE);
    g_assert_cmpstr(save.path, ==, "/a/b");

    Access backup = {.op = ACCESS_RENAME, .path = "/a/b", .target = "/a/b~"};
    g_assert_true(filter_pass(&backup));
    g_assert_cmpint(backup.op, ==, ACCESS_DELETE);
    g_assert_cmpstr(backup.path, ==, "/a/b");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/filter/temporary", test_temporary);
    g_test_add_func("/filter/looking-is-no-use", test_looking_is_no_use);
    g_test_add_func("/filter/misses-pass", test_misses_pass);
    g_test_add_func("/filter/renames", test_renames);
    return g_test_run();
}
