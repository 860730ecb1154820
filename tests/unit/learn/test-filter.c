#include "desk.h"

static void test_temporary(void)
{
    Desk *desk = desk_new();
    desk_use(desk, "/nas", "a a~");
    g_assert_cmpuint(desk->model->rows->len, ==, 1);
    desk_free(desk);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/filter/temporary", test_temporary);
    return g_test_run();
}
