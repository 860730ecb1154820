#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autofree char *folder = argument_to_path(invocation->operands[0], error);
    if (folder == NULL)
        return FALSE;
    g_autofree char *shown = path_display(folder);
    g_autoptr(GVariant) answer =
        agent_call("SetExcluded", g_variant_new("(^ayb)", folder, FALSE), error);
    if (answer != NULL && !invocation_print_json(invocation, answer))
        g_print(_("%s is no longer excluded.\n"), shown);
    return answer != NULL;
}

const Command command_include = {
    "include", run, 1, 1, N_("DIR"), N_("Record an excluded folder again"), "~/Hoarder/nas/diary"};
