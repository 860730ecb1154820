#include "config.h"

#include "tray/summary.h"

#include <glib/gi18n.h>

#include "app/link/record.h"
#include "app/link/wording.h"

#define ICON(state) APP_ID "-" state "-symbolic"

char *summary_count_unsent(gulong count)
{
    return g_strdup_printf(ngettext("%lu unsent change", "%lu unsent changes", count), count);
}

static char *describe_trouble(GVariant *status)
{
    gulong conflicts = record_number(status, "conflicts");
    gulong stranded = record_number(status, "stranded_files");
    char *line = stranded > 0 ? wording_stranded(stranded) : NULL;
    if (conflicts > 0)
        wording_take(&line, g_strdup_printf(ngettext("%lu conflict", "%lu conflicts", conflicts),
                                            conflicts));
    else if (record_number(status, "pinned_bytes") > record_number(status, "budget_bytes"))
        wording_append(&line, _("Pins exceed the budget"));
    return line;
}

Summary summary_of(GVariant *status, gboolean is_working)
{
    if (status == NULL)
        return (Summary){ICON("stopped"), g_strdup(_("Hoarder is not running"))};
    g_autofree char *trouble = describe_trouble(status);
    gboolean has_locations = record_count(status, "locations") > 0;
    /* A lost hoard.db leaves waiting work and no location. */
    if (!has_locations && trouble != NULL)
        return (Summary){ICON("attention"), g_steal_pointer(&trouble), .needs_attention = TRUE};
    if (!has_locations)
        return (Summary){ICON("connected"), g_strdup(_("No locations yet")), .is_unused = TRUE};

    gboolean is_offline = g_str_equal(record_text(status, "state"), "offline");
    gboolean is_paused = record_flag(status, "paused");
    guint64 unsent = record_number(status, "pending_changes");
    Summary summary = {ICON("connected"), .needs_attention = trouble != NULL};
    if (trouble != NULL)
        summary.icon = ICON("attention");
    else if (is_offline)
        summary.icon = ICON("offline");
    else if (is_working || unsent > 0)
        summary.icon = ICON("busy");
    else if (is_paused)
        summary.icon = ICON("paused");

    wording_append(&summary.text, is_offline ? _("Offline") : _("Connected"));
    wording_append(&summary.text, trouble);
    if (unsent > 0)
        wording_take(&summary.text, summary_count_unsent(unsent));
    if (is_paused)
        wording_append(&summary.text, _("Learning is paused"));
    if (trouble == NULL && unsent == 0 && !is_paused) {
        g_autofree char *size = record_size(status, "hoard_bytes");
        wording_take(&summary.text, g_strdup_printf(_("%s in the hoard"), size));
    }
    return summary;
}

void summary_clear(Summary *summary)
{
    g_clear_pointer(&summary->text, g_free);
}
