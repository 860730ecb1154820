#include "config.h"

#include <glib/gi18n.h>
#include <math.h>

#include "lab/study/study-plots.h"
#include "plots/plot-builder.h"

static const Policy RIVALS[] = {POLICY_HOARDER, POLICY_LRU};

const char *policy_title(Policy policy)
{
    static const char *const titles[] = {
        [POLICY_LRU] = N_("LRU"),         [POLICY_FREQUENCY] = N_("Frequency"),
        [POLICY_FBR] = N_("FBR"),         [POLICY_CODA] = N_("Coda"),
        [POLICY_SPY] = N_("Spy"),         [POLICY_SEER] = N_("SEER"),
        [POLICY_OPTIMAL] = N_("Optimal"), [POLICY_HOARDER] = N_("Hoarder"),
    };
    return _(titles[policy]);
}

static int compare_covering(gconstpointer first, gconstpointer second)
{
    const PeriodScore *a = first;
    const PeriodScore *b = second;
    return (a->covering > b->covering) - (a->covering < b->covering);
}

static int compare_working_sets(gconstpointer first, gconstpointer second)
{
    const PeriodScore *a = first;
    const PeriodScore *b = second;
    return (a->working_set > b->working_set) - (a->working_set < b->working_set);
}

static GArray *sorted(const GArray *scores, GCompareFunc compare)
{
    GArray *copy = g_array_copy((GArray *)scores);
    g_array_sort(copy, compare);
    return copy;
}

guint64 scores_covering_budget(const GArray *scores, double share)
{
    g_autoptr(GArray) by_need = sorted(scores, compare_covering);
    guint count = (guint)ceil(share * scores->len - 1e-9);
    return count > 0 ? g_array_index(by_need, PeriodScore, count - 1).covering : 0;
}

static GVariant *plot_coverage(const Scores *scores)
{
    PlotBuilder *plot = plot_builder_new(&(PlotLabels){
        "coverage", "lines", _("Days covered, by budget"),
        _("The share of days on which nothing would have been missed. Higher is better."),
        _("Budget"), "bytes", _("Days covered"), "share"});
    for (gsize i = 0; i < G_N_ELEMENTS(RIVALS); i++) {
        g_autoptr(GArray) days = sorted(scores->daily[RIVALS[i]], compare_covering);
        plot_builder_add_series(plot, policy_title(RIVALS[i]));
        for (guint day = 0; day < days->len; day++) {
            double budget = (double)g_array_index(days, PeriodScore, day).covering;
            plot_builder_add_point(plot, budget, (double)day / days->len);
            plot_builder_add_point(plot, budget, (double)(day + 1) / days->len);
        }
    }
    return plot_builder_finish(plot);
}

/* The optimal policy's bar is the working set's. */
static gboolean has_bar(const Scores *scores, Policy policy)
{
    return policy != POLICY_OPTIMAL && scores->daily[policy]->len > 0;
}

static void add_bars(PlotBuilder *plot, const char *name, GArray *const *periods,
                     const Scores *scores)
{
    if (periods[POLICY_LRU]->len == 0)
        return;
    plot_builder_add_series(plot, name);
    plot_builder_add_point(plot, 0, scores_sum_up(periods[POLICY_LRU]).working_set);
    guint place = 1;
    for (Policy policy = POLICY_COUNT; policy-- > 0;)
        if (has_bar(scores, policy))
            plot_builder_add_point(plot, place++, scores_sum_up(periods[policy]).miss_free);
}

static GVariant *plot_miss_free(const Scores *scores)
{
    PlotBuilder *plot = plot_builder_new(&(PlotLabels){
        "miss-free", "bars", _("Miss-free hoard size"),
        _("The room that it took, on average, to hold each file that was used again. The working "
          "set is those files alone. Lower is better."),
        "", "count", _("Size"), "bytes"});
    plot_builder_add_category(plot, _("Working set"));
    for (Policy policy = POLICY_COUNT; policy-- > 0;)
        if (has_bar(scores, policy))
            plot_builder_add_category(plot, policy_title(policy));
    add_bars(plot, _("A day offline"), scores->daily, scores);
    add_bars(plot, _("A week offline"), scores->weekly, scores);
    return plot_builder_finish(plot);
}

static GVariant *plot_weeks(const Scores *scores)
{
    PlotBuilder *plot = plot_builder_new(&(PlotLabels){
        "weeks", "lines", _("Weeks, sorted by working set"),
        _("The miss-free size of each week. The nearer to the working set, the better."),
        _("Weeks, from the lightest to the heaviest"), "count", _("Size"), "bytes"});
    for (gsize i = 0; i <= G_N_ELEMENTS(RIVALS); i++) {
        gboolean is_rival = i < G_N_ELEMENTS(RIVALS);
        Policy policy = RIVALS[is_rival ? i : 0];
        /* The sort is stable, so the series agree on the order of equal weeks. */
        g_autoptr(GArray) weeks = sorted(scores->weekly[policy], compare_working_sets);
        plot_builder_add_series(plot, is_rival ? policy_title(policy) : _("Working set"));
        for (guint place = 0; place < weeks->len; place++) {
            const PeriodScore *week = &g_array_index(weeks, PeriodScore, place);
            plot_builder_add_point(plot, place + 1,
                                   (double)(is_rival ? week->miss_free : week->working_set));
        }
    }
    return plot_builder_finish(plot);
}

void add_hoard_plots(GVariantBuilder *plots, const Scores *scores)
{
    if (scores->daily[POLICY_HOARDER]->len > 0) {
        g_variant_builder_add_value(plots, plot_coverage(scores));
        g_variant_builder_add_value(plots, plot_miss_free(scores));
    }
    if (scores->weekly[POLICY_HOARDER]->len > 0)
        g_variant_builder_add_value(plots, plot_weeks(scores));
}
