#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) status = agent_call("SetOffline", g_variant_new("(b)", TRUE), error);
    if (status != NULL && !invocation_print_json(invocation, status))
        g_print("%s\n", _("Offline. Only hoarded files open until you run “hoarder online”."));
    return status != NULL;
}

const Command command_offline = {"offline", run, 0, 0, NULL, N_("Stop using the sources"), ""};
