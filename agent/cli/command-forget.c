#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"

static gboolean run(Invocation *invocation, GError **error)
{
    gboolean is_all = FALSE;
    const GOptionEntry options[] = {
        {"all", 0, 0, G_OPTION_ARG_NONE, &is_all, N_("Erase the whole history"), NULL},
        {NULL},
    };
    if (!invocation_parse(invocation, options, error))
        return FALSE;
    if (is_all == (invocation->operands[0] != NULL))
        return fail_usage(error, _("Name a file or folder, or give --all."));
    g_autofree char *path =
        is_all ? g_strdup("") : argument_to_path(invocation->operands[0], error);
    if (path == NULL)
        return FALSE;

    g_autoptr(GVariant) answer = agent_call("Forget", g_variant_new("(^ay)", path), error);
    if (answer == NULL || invocation_print_json(invocation, answer))
        return answer != NULL;
    g_autofree char *shown = path_display(path);
    if (is_all)
        g_print("%s\n", _("The whole history is erased."));
    else
        g_print(_("The history of %s is erased.\n"), shown);
    return TRUE;
}

const Command command_forget = {"forget",
                                run,
                                0,
                                1,
                                N_("PATH | --all"),
                                N_("Erase what was recorded and learned"),
                                "~/Hoarder/nas/diary\n--all"};
