#include "base/path.h"

static void test_below_respects_components(void)
{
    g_assert_cmpstr(path_below("/nas/a/b", "/nas"), ==, "a/b");
    g_assert_cmpstr(path_below("/nas", "/nas"), ==, "");
    g_assert_cmpstr(path_below("/nas", "/"), ==, "nas");
    g_assert_null(path_below("/nasty", "/nas"));
    g_assert_true(path_overlaps("/nas", "/nas/view"));
    g_assert_false(path_overlaps("/nas", "/nas2"));
}

static void test_display_keeps_text_and_escapes_the_rest(void)
{
    g_autofree char *shown = path_display("caf\xc3\xa9\n\x1b[0m\xff\xc3");
    g_assert_cmpstr(shown, ==, "café\\x0a\\x1b[0m\\xff\\xc3");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/path/below-respects-components", test_below_respects_components);
    g_test_add_func("/path/display", test_display_keeps_text_and_escapes_the_rest);
    return g_test_run();
}
