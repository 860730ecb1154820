#include "lab/simulate/simulation.h"

static double ratio(double part, guint64 whole, double otherwise)
{
    return whole > 0 ? part / (double)whole : otherwise;
}

static int compare_times(gconstpointer first, gconstpointer second)
{
    gint64 a = *(const gint64 *)first, b = *(const gint64 *)second;
    return (a > b) - (a < b);
}

static gint64 median(GArray *times)
{
    if (times->len == 0)
        return -1;
    g_array_sort(times, compare_times);
    const gint64 *sorted = (gint64 *)times->data;
    return (sorted[(times->len - 1) / 2] + sorted[times->len / 2]) / 2;
}

Summary scores_sum_up(const GArray *scores)
{
    double working_set = 0, miss_free = 0;
    guint64 with_working_set = 0, needs = 0, hits = 0, recent = 0, recent_held = 0;
    g_autoptr(GArray) first_misses = g_array_new(FALSE, FALSE, sizeof(gint64));
    for (guint i = 0; i < scores->len; i++) {
        const PeriodScore *score = &g_array_index(scores, PeriodScore, i);
        working_set += (double)score->working_set;
        miss_free += (double)score->miss_free;
        with_working_set += score->working_set > 0;
        needs += score->needs;
        hits += score->hits;
        recent += score->recent;
        recent_held += score->recent_held;
        if (score->first_miss_us >= 0)
            g_array_append_val(first_misses, score->first_miss_us);
    }
    return (Summary){
        .periods = scores->len,
        .working_set = ratio(working_set, with_working_set, 0),
        .miss_free = ratio(miss_free, with_working_set, 0),
        .hit_rate = ratio((double)hits, needs, 1),
        .clean_periods = ratio(scores->len - first_misses->len, scores->len, 1),
        .recent_held = ratio((double)recent_held, recent, 1),
        .first_miss_us = median(first_misses),
    };
}
