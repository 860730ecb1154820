#include <unistd.h>

#include "cli/invocation.h"

static void assert_path(const char *word, const char *expected)
{
    g_autofree char *path = argument_to_path(word, NULL);
    g_assert_cmpstr(path, ==, expected);
}

static void test_paths_become_absolute(void)
{
    g_assert_no_errno(chdir("/proc"));
    assert_path(".", "/proc");
    assert_path("not/../there/\xff/", "/proc/there/\xff");
    assert_path("//a//b/.", "/a/b");
    assert_path("../../..", "/");
}

static void test_links_are_not_followed(void)
{
    assert_path("/proc/self/cwd", "/proc/self/cwd");
}

static void test_an_empty_path_is_wrong_usage(void)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) paths = arguments_to_paths((char *[]){"/a", "", NULL}, &error);
    g_assert_null(paths);
    g_assert_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/arguments/absolute", test_paths_become_absolute);
    g_test_add_func("/arguments/links", test_links_are_not_followed);
    g_test_add_func("/arguments/empty", test_an_empty_path_is_wrong_usage);
    return g_test_run();
}
