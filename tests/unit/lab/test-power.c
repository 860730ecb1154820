/* The misses are those of LaRosa's (2003) appendix b, and the runtimes those of his figure 5.5. */
#include "lab/energy/power.h"

#define SESSION_SECONDS 120
#define AVERAGE_FILE_BYTES 250000
/* The thesis gives two digits, and cuts some where it rounds others. */
#define TOLERANCE 0.012

static const int b64[] = {5026, 5045, 5045, 5046, 5047, 5047, 5067, 5081, 0};
static const int c64[] = {2928, 2932, 2965, 2965, 2971, 2977, 2977, 2978,
                          2984, 3019, 3020, 3024, 3027, 3027, 3027, 0};
static const int b96[] = {5026, 5047, 5047, 0};
static const int c96[] = {2928, 2932, 2984, 3019, 3020, 3024, 3027, 3027, 3027, 0};

static const struct {
    const int *misses;
    int threshold;
    int idle;
    guint spin_ups;
    double disruptive;
    double non_disruptive;
} sessions[] = {
    {b64, 5, 22, 4, .84, .93},  {b64, 10, 42, 4, .82, .91}, {c64, 5, 43, 6, .77, .89},
    {c64, 10, 61, 3, .83, .89}, {b96, 5, 10, 2, .91, .97},  {b96, 10, 20, 2, .90, .95},
    {c96, 5, 27, 3, .86, .93},  {c96, 10, 42, 3, .85, .92},
};

static Disk replay(const int *misses, int threshold)
{
    Disk disk = {threshold * G_TIME_SPAN_SECOND};
    for (; *misses != 0; misses++)
        disk_add_miss(&disk, *misses * G_TIME_SPAN_SECOND, AVERAGE_FILE_BYTES);
    return disk;
}

static void test_appendix_b(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(sessions); i++) {
        Disk disk = replay(sessions[i].misses, sessions[i].threshold);
        g_assert_cmpint(disk.idle_us, ==, sessions[i].idle * G_TIME_SPAN_SECOND);
        g_assert_cmpuint(disk.spin_ups, ==, sessions[i].spin_ups);
    }
}

static void test_figure_5_5(void)
{
    const Device *zaurus = device_find("Zaurus");
    for (gsize i = 0; i < G_N_ELEMENTS(sessions); i++) {
        Disk disk = replay(sessions[i].misses, sessions[i].threshold);
        g_assert_cmpfloat_with_epsilon(disk_cost(&disk, zaurus, SESSION_SECONDS, TRUE).runtime,
                                       sessions[i].disruptive, TOLERANCE);
        g_assert_cmpfloat_with_epsilon(disk_cost(&disk, zaurus, SESSION_SECONDS, FALSE).runtime,
                                       sessions[i].non_disruptive, TOLERANCE);
    }
}

static void test_no_miss_costs_nothing(void)
{
    Cost cost = disk_cost(&(Disk){0}, device_find("zaurus"), SESSION_SECONDS, TRUE);
    g_assert_cmpfloat_with_epsilon(cost.runtime_minutes, 111, 1e-6);
    g_assert_cmpfloat_with_epsilon(cost.versus_spinning, 1 / 0.85, 1e-6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/power/appendix-b", test_appendix_b);
    g_test_add_func("/power/figure-5.5", test_figure_5_5);
    g_test_add_func("/power/no-miss", test_no_miss_costs_nothing);
    return g_test_run();
}
