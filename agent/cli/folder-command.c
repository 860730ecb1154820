#include "cli/folder-command.h"

#include "base/path.h"
#include "cli/agent-link.h"

gboolean folder_command_run(FolderCommand command, Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autofree char *folder = argument_to_path(invocation->operands[0], error);
    if (folder == NULL)
        return FALSE;
    GVariant *parameters = command.make_parameters != NULL ? command.make_parameters(folder)
                                                           : g_variant_new("(^ay)", folder);
    g_autoptr(GVariant) answer = agent_call(command.method, parameters, error);
    if (answer != NULL && !invocation_print_json(invocation, answer)) {
        g_autofree char *shown = path_display(folder);
        command.print(shown);
    }
    return answer != NULL;
}
