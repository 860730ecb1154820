#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"

/* NULL if it is none of the choices. */
static const char *describe_outcome(const char *keep)
{
    if (g_ascii_strcasecmp(keep, "mine") == 0)
        return _("Kept your version.");
    if (g_ascii_strcasecmp(keep, "theirs") == 0)
        return _("Kept their version.");
    return g_ascii_strcasecmp(keep, "both") == 0 ? _("Kept both versions.") : NULL;
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_autofree char *keep = NULL;
    const GOptionEntry options[] = {
        {"keep", 0, 0, G_OPTION_ARG_FILENAME, &keep, N_("Which version stays; another is deleted"),
         "mine|theirs|both"},
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error))
        return FALSE;
    const char *outcome = keep != NULL ? describe_outcome(keep) : NULL;
    if (outcome == NULL)
        return fail_usage(error, _("Say which version stays: --keep mine, theirs or both."));
    g_autofree char *path = argument_to_path(invocation->operands[0], error);
    g_autoptr(GVariant) answer =
        path != NULL ? agent_call("Resolve", g_variant_new("(^ays)", path, keep), error) : NULL;
    if (answer != NULL && !invocation_print_json(invocation, answer))
        g_print("%s\n", outcome);
    return answer != NULL;
}

const Command command_resolve = {"resolve",
                                 run,
                                 1,
                                 1,
                                 N_("PATH --keep mine|theirs|both"),
                                 N_("Settle a conflict"),
                                 "~/Hoarder/nas/notes.md --keep mine"};
