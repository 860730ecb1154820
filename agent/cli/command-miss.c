#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/commands.h"

#define MILDEST_SEVERITY 4

static gboolean parse_severity(const char *word, guint64 *severity, GError **error)
{
    if (word == NULL)
        return fail_usage(error, _("Say how much it mattered, with --severity 0 (the computer is "
                                   "unusable) to 4 (not needed yet)."));
    return g_ascii_string_to_unsigned(word, 10, 0, MILDEST_SEVERITY, severity, NULL) ||
           fail_usage(error,
                      _("“%s” is not a severity. Choose from 0 (the computer is unusable) to 4 "
                        "(not needed yet)."),
                      word);
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_autofree char *severity_word = NULL;
    const GOptionEntry options[] = {
        {"severity", 's', 0, G_OPTION_ARG_FILENAME, &severity_word,
         N_("0 computer unusable, 1 must change task, 2 must work around it, 3 little trouble, "
            "4 not needed yet"),
         "0..4"},
        G_OPTION_ENTRY_NULL,
    };
    guint64 severity = 0;
    if (!invocation_parse(invocation, options, error) ||
        !parse_severity(severity_word, &severity, error))
        return FALSE;
    g_autofree char *path = argument_to_path(invocation->operands[0], error);
    if (path == NULL)
        return FALSE;

    g_autoptr(GVariant) answer =
        agent_call("ReportMiss", g_variant_new("(^ayu)", path, (guint32)severity), error);
    if (answer != NULL && !invocation_print_json(invocation, answer))
        g_print("%s\n",
                _("Noted. It and its project are hoarded as soon as their source is in reach."));
    return answer != NULL;
}

const Command command_miss = {"miss",
                              run,
                              1,
                              1,
                              N_("PATH --severity 0..4"),
                              N_("Report a file that you lacked offline"),
                              "~/Hoarder/nas/thesis/plot.pdf --severity 1"};
