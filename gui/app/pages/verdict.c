#include "config.h"

#include "app/pages/verdict.h"

#include <glib/gi18n.h>

#include "app/link/record.h"
#include "app/link/wording.h"

static gboolean reaches_any_location(GVariant *status)
{
    g_autoptr(GVariant) locations = record_list(status, "locations");
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        if (g_str_equal(record_text(location, "state"), "connected"))
            return TRUE;
    }
    return FALSE;
}

char *verdict_explain_shortfall(guint64 budget, guint64 pinned, guint64 needed)
{
    g_autofree char *pinned_size = wording_size(pinned);
    g_autofree char *needed_size = wording_size(needed);
    if (pinned > budget)
        return g_strdup_printf(_("Your pins alone take %s, which is more than the budget."),
                               pinned_size);
    if (needed > budget)
        return g_strdup_printf(_("Your pins and active projects need a budget of %s."),
                               needed_size);
    return NULL;
}

static Verdict not_ready(char *explanation)
{
    return (Verdict){"folder-download-symbolic", "accent", _("Not Ready Yet"), explanation};
}

static Verdict judge_hoard(GVariant *status, GVariant *outlook)
{
    char *shortfall = verdict_explain_shortfall(record_number(status, "budget_bytes"),
                                                record_number(status, "pinned_bytes"),
                                                record_number(outlook, "needed_budget_bytes"));
    if (shortfall != NULL)
        return (Verdict){"dialog-warning-symbolic", "warning", _("Not Everything Fits"), shortfall};

    g_autofree char *size = record_size(outlook, "fetch_bytes");
    gboolean would_fetch = record_number(outlook, "fetch_files") > 0;
    /* Before anything is learned nothing is required, but an empty hoard is no way to leave. */
    gboolean is_empty = would_fetch && record_number(status, "hoard_bytes") == 0;
    if (record_flag(outlook, "ready") && !is_empty)
        return (Verdict){APP_ID "-symbolic", "success", _("Ready to Leave"),
                         g_strdup(_("Your pins and active projects are on this computer."))};
    if (would_fetch)
        return not_ready(g_strdup_printf(_("Going offline would fetch %s."), size));
    if (record_number(status, "pending_changes") > 0)
        return not_ready(g_strdup(_("Some of your changes have not reached the server.")));
    return not_ready(g_strdup(_("Some locations or files are out of reach.")));
}

Verdict verdict_reach(GVariant *status, GVariant *outlook)
{
    if (record_flag(status, "offline_by_choice"))
        return (Verdict){"airplane-mode-symbolic", "accent", _("Working Offline"),
                         g_strdup(_("Hoarder leaves your servers alone until you go online. "
                                    "Hoarded files open as usual.")),
                         TRUE};
    if (!reaches_any_location(status))
        return (Verdict){"airplane-mode-symbolic", "accent", _("You Are Offline"),
                         g_strdup(_("Hoarded files open as usual. Your changes are sent when the "
                                    "server is back.")),
                         TRUE};
    if (record_number(status, "stranded_files") > 0)
        return (Verdict){"dialog-warning-symbolic", "warning", _("Work Is Waiting"),
                         g_strdup(_("Some of your changes have not reached the server."))};
    if (outlook == NULL)
        return (Verdict){APP_ID "-symbolic", NULL, _("Checking…"), g_strdup("")};
    return judge_hoard(status, outlook);
}
