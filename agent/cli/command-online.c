#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) status = agent_call("SetOffline", g_variant_new("(b)", FALSE), error);
    if (status != NULL && !invocation_print_json(invocation, status)) {
        g_print("%s\n", _("Using the sources again."));
        print_unreachable_locations(status);
    }
    return status != NULL;
}

const Command command_online = {"online", run, 0, 0, NULL, N_("Use the sources again"), ""};
