#include "cli/table.h"

static void test_columns_align_on_a_terminal(void)
{
    g_autoptr(Table) table = table_new("lrl");
    table_add(table, "notes", "1", "plain");
    table_add(table, "論文", "200", "wide");
    table_add(table, "e\u0301", "30", "");
    g_autofree char *text = table_format(table, " ");
    g_assert_cmpstr(text, ==,
                    " notes    1  plain\n"
                    " 論文   200  wide\n"
                    " e\u0301       30\n");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/table/columns-align", test_columns_align_on_a_terminal);
    return g_test_run();
}
