#include "service/features/trips/trips.h"

#define MINUTE_MS 60000
#define AUTOMATIC (-1)

/* In minutes: by the wall clock, and of those, the ones spent asleep so far. */
static Moment at(gint64 minutes, gint64 asleep)
{
    return (Moment){minutes * 60, (minutes - asleep) * MINUTE_MS};
}

static Disconnection used(Moment start, Moment end)
{
    return (Disconnection){start, end, .is_used = TRUE};
}

static GArray *make(const Disconnection *spans, guint span_count, const MissMoment *misses,
                    guint miss_count)
{
    g_autoptr(GArray) span_array = g_array_new(FALSE, FALSE, sizeof *spans);
    g_autoptr(GArray) miss_array = g_array_new(FALSE, FALSE, sizeof *misses);
    return trips_make(g_array_append_vals(span_array, spans, span_count),
                      g_array_append_vals(miss_array, misses, miss_count));
}

static const Trip *trip(const GArray *trips, guint place)
{
    return &g_array_index(trips, Trip, place);
}

static void test_sleep_is_taken_out(void)
{
    const Disconnection spans[] = {used(at(0, 0), at(600, 480))};
    const MissMoment misses[] = {{at(570, 480), AUTOMATIC}};
    g_autoptr(GArray) trips = make(spans, 1, misses, 1);
    g_assert_cmpint(trip_active_ms(trip(trips, 0)) / MINUTE_MS, ==, 120);
    g_assert_cmpint(trip(trips, 0)->first_miss_ms / MINUTE_MS, ==, 90);
}

static void test_brief_spans(void)
{
    const Disconnection spans[] = {
        used(at(0, 0), at(10, 0)),
        used(at(24, 0), at(30, 0)),
        used(at(45, 0), at(59, 0)),
        {at(100, 0), at(200, 0)},
    };
    g_autoptr(GArray) trips = make(spans, G_N_ELEMENTS(spans), NULL, 0);
    g_assert_cmpuint(trips->len, ==, 3);
    g_assert_cmpint(trip_active_ms(trip(trips, 0)) / MINUTE_MS, ==, 30);
    g_assert_true(trip_counts(trip(trips, 0)));
    g_assert_false(trip_counts(trip(trips, 1)));
    g_assert_false(trip_counts(trip(trips, 2)));
}

static void test_misses_reported_afterwards(void)
{
    const Disconnection spans[] = {used(at(10, 0), at(70, 0)), used(at(200, 0), at(260, 0))};
    const MissMoment misses[] = {{at(5, 0), 1}, {at(75, 0), 2}, {at(150, 0), 1}, {at(400, 0), 0}};
    g_autoptr(GArray) trips = make(spans, 2, misses, G_N_ELEMENTS(misses));
    g_assert_cmpuint(trip(trips, 0)->misses, ==, 1);
    g_assert_cmpint(trip(trips, 0)->first_of_kind_ms[2] / MINUTE_MS, ==, 60);
    g_assert_cmpint(trip(trips, 1)->first_of_kind_ms[0], ==, 0);
}

static void test_tables(void)
{
    const Disconnection spans[] = {used(at(0, 0), at(60, 0)), used(at(100, 0), at(220, 0)),
                                   used(at(300, 0), at(660, 0)), used(at(700, 0), at(705, 0))};
    const MissMoment misses[] = {{at(10, 0), 3},  {at(20, 0), 1},          {at(30, 0), 1},
                                 {at(160, 0), 1}, {at(330, 0), AUTOMATIC}, {at(701, 0), 1}};
    g_autoptr(GArray) trips = make(spans, G_N_ELEMENTS(spans), misses, G_N_ELEMENTS(misses));
    Summary durations = trips_summarise_durations(trips);
    g_assert_cmpuint(durations.count, ==, 3);
    g_assert_cmpfloat(durations.mean / MINUTE_MS, ==, 180);
    g_assert_cmpfloat(durations.median / MINUTE_MS, ==, 120);
    g_assert_cmpfloat_with_epsilon(durations.deviation / MINUTE_MS, 158.745, 0.001);

    Summary first = trips_summarise_first_misses(trips, 1);
    g_assert_cmpuint(first.count, ==, 2);
    g_assert_cmpfloat(first.median / MINUTE_MS, ==, 40);
    Summary any = trips_summarise_first_misses(trips, FAILURE_ANY_SEVERITY);
    g_assert_cmpuint(any.count, ==, 2);
    g_assert_cmpfloat(any.least / MINUTE_MS, ==, 10);
    g_assert_cmpuint(trips_summarise_first_misses(trips, FAILURE_AUTOMATIC).count, ==, 1);
    g_assert_cmpuint(trips_summarise_first_misses(trips, 0).count, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/trips/sleep-is-taken-out", test_sleep_is_taken_out);
    g_test_add_func("/trips/brief-spans", test_brief_spans);
    g_test_add_func("/trips/misses-reported-afterwards", test_misses_reported_afterwards);
    g_test_add_func("/trips/tables", test_tables);
    return g_test_run();
}
