#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error) ||
        !argument_check_text(invocation->operands[0], error))
        return FALSE;

    const char *name = invocation->operands[0];
    g_autoptr(GVariant) answer = agent_call("RemoveLocation", g_variant_new("(s)", name), error);
    if (answer != NULL && !invocation_print_json(invocation, answer)) {
        g_autofree char *shown = path_display(name);
        g_print(_("Removed “%s” and Hoarder’s copies of its files. Its source is as it was.\n"),
                shown);
    }
    return answer != NULL;
}

const Command command_remove = {
    "remove", run, 1, 1, N_("LOCATION"), N_("Drop a location and its local copies"), "nas"};
