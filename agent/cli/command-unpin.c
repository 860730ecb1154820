#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_auto(GStrv) paths = arguments_to_paths(invocation->operands, error);
    if (paths == NULL)
        return FALSE;

    g_autoptr(GVariant) answer = agent_call("Unpin", g_variant_new("(^aay)", paths), error);
    if (answer != NULL && !invocation_print_json(invocation, answer))
        g_print("%s\n", _("Unpinned. The local copies stay until their room is needed."));
    return answer != NULL;
}

const Command command_unpin = {
    "unpin", run, 1, ANY_NUMBER, N_("PATH…"), N_("Take pins away"), "~/Hoarder/nas/tickets"};
