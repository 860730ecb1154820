#include "config.h"

#include "cli/simulation-results.h"

#include <glib/gi18n.h>
#include <math.h>

#include "cli/describe.h"
#include "cli/duration.h"
#include "cli/table.h"
#include "lab/simulate/sweep.h"

static Summary summary_of(const Results *results, guint point, Policy policy)
{
    return scores_sum_up(simulation_scores(results->simulations->pdata[point], policy));
}

static GVariant *values_of(const Results *results, guint point)
{
    return g_array_index(results->points, SweepPoint, point).values;
}

static gboolean has_policy(const Results *results, Policy policy)
{
    return (results->options->policies & POLICY_BIT(policy)) != 0;
}

static double gain(const Results *results, const Summary *summary)
{
    return summary->miss_free > 0
               ? summary_of(results, 0, POLICY_LRU).miss_free / summary->miss_free
               : 1;
}

/* A half goes to the even neighbour. */
static guint64 whole(double bytes)
{
    return (guint64)nearbyint(bytes);
}

static void add_measures(GVariantBuilder *fields, const Results *results, guint point,
                         Policy policy)
{
    Summary summary = summary_of(results, point, policy);
    g_variant_builder_add_parsed(fields, "{'miss_free_bytes', <%t>}", whole(summary.miss_free));
    g_variant_builder_add_parsed(fields, "{'gain_over_lru', <%d>}", gain(results, &summary));
    g_variant_builder_add_parsed(fields, "{'hit_rate', <%d>}", summary.hit_rate);
    g_variant_builder_add_parsed(fields, "{'clean_periods', <%d>}", summary.clean_periods);
    g_variant_builder_add_parsed(fields, "{'recent_held', <%d>}", summary.recent_held);
    g_variant_builder_add(
        fields, "{sv}", "first_miss_seconds",
        g_variant_new("mx", summary.first_miss_us >= 0, summary.first_miss_us / G_USEC_PER_SEC));
}

static void add_policies(GVariantBuilder *fields, const Results *results, guint point)
{
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        if (!has_policy(results, policy))
            continue;
        GVariantBuilder measures = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
        add_measures(&measures, results, point, policy);
        g_variant_builder_add(fields, "{sv}", policy_name(policy),
                              g_variant_builder_end(&measures));
    }
}

static GVariant *describe_sweep(const Results *results)
{
    GVariantBuilder points = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint point = 0; point < results->points->len; point++) {
        g_variant_builder_open(&points, G_VARIANT_TYPE_VARDICT);
        g_variant_builder_add(&points, "{sv}", "parameters", values_of(results, point));
        add_policies(&points, results, point);
        g_variant_builder_close(&points);
    }
    return g_variant_builder_end(&points);
}

GVariant *results_describe(const Results *results)
{
    Summary lru = summary_of(results, 0, POLICY_LRU);
    GVariantBuilder fields = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
    g_variant_builder_add_parsed(&fields, "{'policy', <%s>}", policy_name(results->main_policy));
    g_variant_builder_add_parsed(&fields, "{'period_seconds', <%x>}",
                                 results->options->period_us / G_USEC_PER_SEC);
    g_variant_builder_add_parsed(&fields, "{'periods', <%u>}", lru.periods);
    g_variant_builder_add_parsed(&fields, "{'working_set_bytes', <%t>}", whole(lru.working_set));
    add_measures(&fields, results, 0, results->main_policy);
    add_policies(&fields, results, 0);
    if (g_variant_n_children(values_of(results, 0)) > 0)
        g_variant_builder_add(&fields, "{sv}", "sweep", describe_sweep(results));
    return g_variant_ref_sink(g_variant_builder_end(&fields));
}

static char *percent(double share)
{
    return g_strdup_printf(_("%.1f%%"), share * 100);
}

static void add_row(Table *table, const Results *results, guint point, Policy policy)
{
    g_autoptr(GString) name = g_string_new(policy_name(policy));
    GVariantIter values;
    g_variant_iter_init(&values, values_of(results, point));
    const char *key = NULL;
    for (double value = 0;
         policy_is_learned(policy) && g_variant_iter_next(&values, "{&sd}", &key, &value);)
        g_string_append_printf(name, " %s=%g", key, value);

    Summary summary = summary_of(results, point, policy);
    g_autofree char *size = describe_bytes(whole(summary.miss_free));
    g_autofree char *factor = g_strdup_printf("%.2f×", gain(results, &summary));
    g_autofree char *hits = percent(summary.hit_rate);
    g_autofree char *clean = percent(summary.clean_periods);
    g_autofree char *recent = percent(summary.recent_held);
    g_autofree char *first =
        summary.first_miss_us >= 0 ? duration_describe(summary.first_miss_us) : g_strdup("–");
    table_add(table, name->str, size, factor, hits, clean, recent, first);
}

static void print_heading(const Results *results)
{
    Summary lru = summary_of(results, 0, POLICY_LRU);
    const SimulationOptions *options = results->options;
    g_autofree char *period = duration_describe(options->period_us);
    g_autofree char *working_set = describe_bytes(whole(lru.working_set));
    g_autofree char *budget =
        options->budget > 0 ? describe_bytes(options->budget)
                            : g_strdup_printf(_("%g%% of all files"), options->budget_share * 100);
    g_print(ngettext("%u disconnection of %s, with a mean working set of %s and a budget of %s.",
                     "%u disconnections of %s, with a mean working set of %s and a budget of %s.",
                     lru.periods),
            lru.periods, period, working_set, budget);
    g_print("\n\n");
}

void results_print(const Results *results)
{
    print_heading(results);
    g_autoptr(Table) table = table_new("lrrrrrr");
    table_add(table, _("POLICY"), _("MISS-FREE"), _("GAIN"), _("HITS"), _("CLEAN"), _("RECENT"),
              _("FIRST MISS"));
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        guint points = policy_is_learned(policy) ? results->points->len : 1;
        for (guint point = 0; has_policy(results, policy) && point < points; point++)
            add_row(table, results, point, policy);
    }
    table_print(table, "");
    g_print("\n%s\n",
            _("MISS-FREE is the mean hoard that holds all that was needed again, and GAIN "
              "is LRU's size over it.\nThe other measures are taken at the budget."));
}
