#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

#define RECENT_TRIPS 10
#define HOUR_SECONDS 3600.0

/* Strings that last as long as a table is built. */
typedef GPtrArray Cells;

static const char *keep(Cells *cells, char *text)
{
    g_ptr_array_add(cells, text);
    return text;
}

static const char *hours(Cells *cells, GVariant *record, const char *key)
{
    guint64 seconds = 0;
    if (record == NULL || !g_variant_lookup(record, key, "t", &seconds))
        return "–";
    return keep(cells, g_strdup_printf("%.2f", (double)seconds / HOUR_SECONDS));
}

static void print_table(const char *heading, const Table *table)
{
    g_print("%s\n", heading);
    table_print(table, "  ");
    g_print("\n");
}

static void print_durations(GVariant *stats, Cells *cells)
{
    g_autoptr(GVariant) duration =
        g_variant_lookup_value(stats, "duration", G_VARIANT_TYPE_VARDICT);
    g_autoptr(Table) table = table_new("rrrrrrr");
    table_add(table, _("DAYS MEASURED"), _("COUNT"), _("TOTAL"), _("MEAN"), _("MEDIAN"),
              _("DEVIATION"), _("MAX"));
    table_add(table, keep(cells, describe_count(stats, "days_measured")),
              keep(cells, describe_count(stats, "disconnections")),
              hours(cells, duration, "total_seconds"), hours(cells, duration, "mean_seconds"),
              hours(cells, duration, "median_seconds"), hours(cells, duration, "deviation_seconds"),
              hours(cells, duration, "max_seconds"));
    print_table(_("Disconnections, in hours awake"), table);
}

static const char *severity_name(Cells *cells, GVariant *row)
{
    if (field_equals(row, "severity", "any"))
        return _("any of 0 to 4");
    if (field_equals(row, "severity", "automatic"))
        return _("automatic");
    return keep(cells, describe_text(row, "severity"));
}

static void print_failures(GVariant *stats, Cells *cells)
{
    g_autoptr(GVariant) rows = field_list(stats, "severities");
    g_autoptr(Table) counts = table_new("lrr");
    g_autoptr(Table) times = table_new("lrrrrr");
    table_add(counts, _("SEVERITY"), _("COUNT"), _("SHARE"));
    table_add(times, _("SEVERITY"), _("MEAN"), _("MEDIAN"), _("DEVIATION"), _("MIN"), _("MAX"));
    for (gsize i = 0; i < g_variant_n_children(rows); i++) {
        g_autoptr(GVariant) row = g_variant_get_child_value(rows, i);
        g_autoptr(GVariant) first =
            g_variant_lookup_value(row, "first_miss", G_VARIANT_TYPE_VARDICT);
        double share =
            (double)field_count(row, "failed") / (double)field_count(stats, "disconnections");
        table_add(counts, severity_name(cells, row), keep(cells, describe_count(row, "failed")),
                  keep(cells, g_strdup_printf("%.0f%%", 100 * share)));
        if (field_count(row, "failed") > 0)
            table_add(times, severity_name(cells, row), hours(cells, first, "mean_seconds"),
                      hours(cells, first, "median_seconds"),
                      hours(cells, first, "deviation_seconds"), hours(cells, first, "min_seconds"),
                      hours(cells, first, "max_seconds"));
    }
    const char *budget = keep(cells, describe_size(stats, "budget_bytes"));
    print_table(keep(cells, g_strdup_printf(_("Disconnections with a miss (the budget is now %s)"),
                                            budget)),
                counts);
    print_table(_("Hours until the first miss"), times);
}

static void print_recent(GVariant *trips, Cells *cells)
{
    gsize count = g_variant_n_children(trips);
    g_autoptr(Table) table = table_new("llrrrl");
    table_add(table, _("FROM"), _("TO"), _("HOURS"), _("MISSES"), _("FIRST MISS"), _("COUNTED"));
    for (gsize i = count - MIN(count, RECENT_TRIPS); i < count; i++) {
        g_autoptr(GVariant) trip = g_variant_get_child_value(trips, i);
        gint64 end = 0;
        g_variant_lookup(trip, "end", "x", &end);
        table_add(table, keep(cells, describe_time(trip, "start")),
                  end != 0 ? keep(cells, describe_time(trip, "end")) : _("now"),
                  hours(cells, trip, "active_seconds"), keep(cells, describe_count(trip, "misses")),
                  hours(cells, trip, "first_miss_seconds"),
                  field_flag(trip, "counted") ? _("yes") : _("no"));
    }
    g_print("%s\n", _("Latest disconnections"));
    table_print(table, "  ");
}

static void print_stats(GVariant *stats)
{
    g_autoptr(GVariant) trips = field_list(stats, "trips");
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    if (g_variant_n_children(trips) == 0) {
        g_print("%s\n", _("You have not been offline yet."));
        return;
    }
    if (field_count(stats, "disconnections") > 0) {
        print_durations(stats, cells);
        if (field_count(stats, "failed") > 0)
            print_failures(stats, cells);
        else
            g_print("%s\n\n", _("None of them had a miss."));
    }
    print_recent(trips, cells);
    if (field_count(stats, "left_out") > 0)
        g_print("\n%s\n",
                _("A disconnection counts if it lasts 15 minutes and you use a file in it."));
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) stats = agent_call("GetStats", NULL, error);
    if (stats != NULL && !invocation_print_json(invocation, stats))
        print_stats(stats);
    return stats != NULL;
}

const Command command_stats = {
    "stats", run, 0, 0, NULL, N_("Sum up past disconnections and their misses"), "--json"};
