#include "config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"

static const struct {
    const char *key;
    const char *meaning;
} SETTINGS[] = {
    {"auto_fill", N_("Fill the hoard unasked, on mains power and unmetered networks")},
    {"prefetch", N_("Fetch the files that usually follow the one just opened")},
    {"spare_sources", N_("Leave the sources alone between syncs, so that disks can spin down")},
};

static gboolean parse_switch(const char *word, gboolean *is_on, GError **error)
{
    static const char *const ON[] = {"on", "true", "yes", "1", NULL};
    static const char *const OFF[] = {"off", "false", "no", "0", NULL};
    g_autofree char *lower = g_ascii_strdown(word != NULL ? word : "", -1);
    *is_on = g_strv_contains(ON, lower);
    return *is_on || g_strv_contains(OFF, lower) ||
           fail_usage(error, _("Say “on” or “off” after the setting’s name."));
}

static gboolean change(const char *name, const char *word, GError **error)
{
    gboolean is_on = FALSE;
    if (!argument_check_text(name, error) || !parse_switch(word, &is_on, error))
        return FALSE;
    g_autofree char *key = g_strdelimit(g_ascii_strdown(name, -1), "-", '_');
    g_autoptr(GError) cause = NULL;
    g_autoptr(GVariant) answer =
        agent_call("SetSetting", g_variant_new("(sv)", key, g_variant_new_boolean(is_on)), &cause);
    if (g_error_matches(cause, HOARDER_ERROR, HOARDER_ERROR_INVALID))
        fail_usage(error, "%s", cause->message);
    else if (cause != NULL)
        g_propagate_error(error, g_steal_pointer(&cause));
    return answer != NULL;
}

static void print_settings(GVariant *settings)
{
    g_autoptr(Table) table = table_new("lll");
    for (gsize i = 0; i < G_N_ELEMENTS(SETTINGS); i++)
        table_add(table, SETTINGS[i].key, field_flag(settings, SETTINGS[i].key) ? "on" : "off",
                  _(SETTINGS[i].meaning));
    table_print(table, "");
}

static void print_hindrance(GVariant *status)
{
    if (field_equals(status, "filling_waits", "metered"))
        g_print("%s\n", _("Filling in the background waits for an unmetered network."));
    else if (!field_equals(status, "filling_waits", ""))
        g_print("%s\n", _("Filling in the background waits for mains power."));
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    GStrv words = invocation->operands;
    if (words[0] != NULL && !change(words[0], words[1], error))
        return FALSE;
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, error);
    if (status == NULL)
        return FALSE;
    g_autoptr(GVariant) settings = g_variant_lookup_value(status, "settings", NULL);
    if (!invocation_print_json(invocation, settings)) {
        print_settings(settings);
        print_hindrance(status);
    }
    return TRUE;
}

const Command command_set = {"set",
                             run,
                             0,
                             2,
                             N_("[auto_fill|prefetch|spare_sources on|off]"),
                             N_("Show or change the settings"),
                             "auto_fill off"};
