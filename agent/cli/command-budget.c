#include "config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"

static GVariant *set_budget(GStrv words, GError **error)
{
    /* "1.5 GiB" works without quotes too. */
    g_autofree char *size = g_strjoinv(" ", words);
    if (!argument_check_text(size, error))
        return NULL;

    g_autoptr(GError) cause = NULL;
    GVariant *status = agent_call("SetBudget", g_variant_new("(s)", size), &cause);
    if (g_error_matches(cause, HOARDER_ERROR, HOARDER_ERROR_INVALID))
        fail_usage(error, "%s", cause->message);
    else if (cause != NULL)
        g_propagate_error(error, g_steal_pointer(&cause));
    return status;
}

static void print_budget(GVariant *status)
{
    g_autofree char *budget = describe_size(status, "budget_bytes");
    g_autofree char *hoard = describe_size(status, "hoard_bytes");
    g_autofree char *pinned = describe_size(status, "pinned_bytes");
    g_print(_("The budget is %s, and the hoard takes %s.\n"), budget, hoard);
    if (field_count(status, "pinned_bytes") > field_count(status, "budget_bytes"))
        g_print(_("The pins alone need %s. Raise the budget or unpin something.\n"), pinned);
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) status = invocation->operands[0] != NULL
                                     ? set_budget(invocation->operands, error)
                                     : agent_call("GetStatus", NULL, error);
    if (status != NULL && !invocation_print_json(invocation, status))
        print_budget(status);
    return status != NULL;
}

const Command command_budget = {
    "budget",           run, 0, 2, N_("[SIZE]"), N_("Show or set the most the hoard may take"),
    "20G\n1.5 GiB\n10%"};
