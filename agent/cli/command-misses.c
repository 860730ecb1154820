#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

/* D-Bus has no null, so the agent leaves out the severity that nobody gave. */
static GVariant *with_null_severities(GVariant *misses)
{
    GVariantBuilder completed;
    g_variant_builder_init(&completed, G_VARIANT_TYPE("aa{sv}"));
    for (gsize i = 0; i < g_variant_n_children(misses); i++) {
        g_autoptr(GVariant) miss = g_variant_get_child_value(misses, i);
        g_auto(GVariantDict) fields = G_VARIANT_DICT_INIT(miss);
        if (!g_variant_dict_contains(&fields, "severity"))
            g_variant_dict_insert(&fields, "severity", "mu", FALSE, 0);
        g_variant_builder_add_value(&completed, g_variant_dict_end(&fields));
    }
    return g_variant_ref_sink(g_variant_builder_end(&completed));
}

static char *describe_severity(GVariant *miss)
{
    guint32 severity = 0;
    return g_variant_lookup(miss, "severity", "u", &severity) ? g_strdup_printf("%u", severity)
                                                              : g_strdup(_("not rated"));
}

static void print_misses(GVariant *misses)
{
    if (g_variant_n_children(misses) == 0) {
        g_print("%s\n", _("No file has been missed."));
        return;
    }
    g_autoptr(Table) table = table_new("llll");
    table_add(table, _("TIME"), _("SEVERITY"), _("STATE"), _("PATH"));
    for (gsize i = 0; i < g_variant_n_children(misses); i++) {
        g_autoptr(GVariant) miss = g_variant_get_child_value(misses, i);
        g_autofree char *time = describe_time(miss, "time");
        g_autofree char *severity = describe_severity(miss);
        g_autofree char *path = describe_text(miss, "path");
        table_add(table, time, severity, describe_coverage(miss, "hoarded"), path);
    }
    table_print(table, "");
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) answer = agent_call("ListMisses", NULL, error);
    if (answer == NULL)
        return FALSE;

    g_autoptr(GVariant) misses = with_null_severities(answer);
    if (!invocation_print_json(invocation, misses))
        print_misses(misses);
    return TRUE;
}

const Command command_misses = {"misses", run, 0, 0, NULL, N_("List the files that were missed"),
                                "--json"};
