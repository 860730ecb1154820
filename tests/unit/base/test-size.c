#include "base/error.h"
#include "base/size.h"

static void test_accepts_common_spellings(void)
{
    static const struct {
        const char *text;
        guint64 bytes;
    } cases[] = {
        {"20G", 21474836480},
        {"1.5 GiB", 1610612736},
        {"500MB", 500000000},
        {"1,5 GB", 1500000000},
        {"10%", 100},
        {"12345", 12345},
        {" 2 mib ", 2097152},
        {"7 bytes", 7},
        {"0", 0},
        {"1\u00a0kB", 1000},
        {"0,125k", 128},
        {"2.5 %", 25},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        guint64 bytes = 1;
        size_parse(cases[i].text, 1000, &bytes, &error);
        g_assert_no_error(error);
        g_assert_cmpuint(bytes, ==, cases[i].bytes);
    }
}

static void test_refuses_nonsense(void)
{
    static const char *const cases[] = {"",    "lots", "-5G",      "5X",   "1.2.3G",      "101%",
                                        "1.5", "nan",  "1,500 MB", "\xff", "99999999999P"};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        guint64 bytes = 0;
        g_assert_false(size_parse(cases[i], 1000, &bytes, &error));
        g_assert_error(error, HOARDER_ERROR, HOARDER_ERROR_INVALID);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/size/accepts-common-spellings", test_accepts_common_spellings);
    g_test_add_func("/size/refuses-nonsense", test_refuses_nonsense);
    return g_test_run();
}
