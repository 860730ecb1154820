#include "base/text.h"

#define assert_decodes(literal, expected)                                                          \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_autofree char *text = text_decode(literal, sizeof(literal) - 1);                         \
        g_assert_cmpstr(text, ==, expected);                                                       \
    }                                                                                              \
    G_STMT_END

static void test_variations(void)
{
    assert_decodes("", "");
    assert_decodes("\xef\xbb\xbfx\r\ny\rz\n", "x\ny\nz\n");
    assert_decodes("\xff\xfex\0\r\0\n\0\xe9\0", "x\n\xc3\xa9");
    assert_decodes("\xfe\xff\0x", "x");
    assert_decodes("x\0y\0", "xy");
    assert_decodes("caf\xe9", "caf\xe9");
}

static void test_refusals(void)
{
    assert_decodes("xy\0z", NULL);
    assert_decodes("\xff\xfex\0y", NULL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/text/variations", test_variations);
    g_test_add_func("/text/refusals", test_refusals);
    return g_test_run();
}
