#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"

static gboolean is_all_connected(GVariant *status)
{
    g_autoptr(GVariant) locations = field_list(status, "locations");
    gboolean is_connected = field_equals(status, "state", "connected");
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        is_connected &= field_equals(location, "state", "connected");
    }
    return is_connected;
}

static void print_outcome(GVariant *status)
{
    g_autofree char *usage = describe_usage(status);
    if (field_flag(status, "offline_by_choice"))
        g_print("%s\n", _("Hoarder is offline by choice. Run “hoarder online” first."));
    else if (!is_all_connected(status))
        print_unreachable_locations(status);
    else if (is_all_sent(status))
        g_print(_("Up to date. The hoard takes %s.\n"), usage);
    print_unsettled(status);
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) status = agent_call("Sync", NULL, error);
    if (status == NULL)
        return FALSE;

    invocation->is_partly_done =
        !is_all_connected(status) || field_count(status, "pending_changes") > 0;
    if (!invocation_print_json(invocation, status))
        print_outcome(status);
    return TRUE;
}

const Command command_sync = {"sync",    run, 0, 0, NULL, N_("Send changes and refresh now"),
                              "\n--json"};
