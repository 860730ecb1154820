#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"

static void print_outcome(GVariant *status)
{
    g_autofree char *usage = describe_usage(status);
    guint changes = field_count(status, "pending_changes");
    guint conflicts = field_count(status, "conflicts");
    if (field_flag(status, "offline_by_choice"))
        g_print("%s\n", _("Hoarder is offline by choice. Run “hoarder online” first."));
    else if (!field_equals(status, "state", "connected"))
        print_unreachable_locations(status);
    else if (changes == 0)
        g_print(_("Up to date. The hoard takes %s.\n"), usage);
    if (changes > 0)
        g_print(ngettext("%u change is not sent yet. See “hoarder changes”.\n",
                         "%u changes are not sent yet. See “hoarder changes”.\n", changes),
                changes);
    if (conflicts > 0)
        g_print(ngettext("%u conflict is waiting. See “hoarder conflicts”.\n",
                         "%u conflicts are waiting. See “hoarder conflicts”.\n", conflicts),
                conflicts);
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) status = agent_call("Sync", NULL, error);
    if (status == NULL)
        return FALSE;

    invocation->is_partly_done =
        !field_equals(status, "state", "connected") || field_count(status, "pending_changes") > 0;
    if (!invocation_print_json(invocation, status))
        print_outcome(status);
    return TRUE;
}

const Command command_sync = {"sync",  run, 0, 0, NULL, N_("Send changes and refresh now"),
                              "--json"};
