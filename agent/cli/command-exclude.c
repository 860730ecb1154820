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
        agent_call("SetExcluded", g_variant_new("(^ayb)", folder, TRUE), error);
    if (answer != NULL && !invocation_print_json(invocation, answer))
        g_print(_("Nothing in %s is recorded from now on. “hoarder forget” erases its past.\n"),
                shown);
    return answer != NULL;
}

const Command command_exclude = {
    "exclude", run, 1, 1, N_("DIR"), N_("Record nothing in a folder"), "~/Hoarder/nas/diary"};
