#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) answer = agent_call("SetPaused", g_variant_new("(b)", TRUE), error);
    if (answer != NULL && !invocation_print_json(invocation, answer))
        g_print("%s\n", _("Paused. Nothing is recorded until you run “hoarder resume”."));
    return answer != NULL;
}

const Command command_pause = {"pause", run, 0, 0, NULL, N_("Stop recording which files you use"),
                               ""};
