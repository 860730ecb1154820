#include "config.h"

#include "app/pages/notices.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/record.h"

typedef enum {
    NOTICE_CONFLICTS,
    NOTICE_CHANGES,
    NOTICE_PAUSED,
    NOTICE_METERED,
    NOTICE_LOW_BATTERY,
    NOTICE_COUNT,
} Notice;

static void describe_conflicts(RowContent *row, gulong count)
{
    row->icon = "dialog-warning-symbolic";
    row->style = "warning";
    row->title = g_strdup_printf(ngettext("%lu conflict", "%lu conflicts", count), count);
    row->subtitle = g_strdup(_("Changed both here and on the server. Both versions are kept."));
    row->action = (RowAction){"win.page", g_variant_new_string("activity")};
}

static void describe_changes(RowContent *row, gulong count)
{
    row->icon = "document-send-symbolic";
    row->title = g_strdup_printf(ngettext("%lu unsent change", "%lu unsent changes", count), count);
    row->subtitle = g_strdup(_("Only on this computer so far"));
    row->action = (RowAction){"win.page", g_variant_new_string("activity")};
}

static void describe_pause(RowContent *row)
{
    GVariant *resume =
        command_new(_("Could Not Change the Setting"), "SetPaused", g_variant_new("(b)", FALSE));
    row->icon = "media-playback-pause-symbolic";
    row->title = g_strdup(_("Learning is paused"));
    row->subtitle = g_strdup(_("What you open now does not shape the hoard"));
    row->button.icon = "media-playback-start-symbolic";
    row->button.label = _("Resume");
    row->button.action = (RowAction){COMMAND_ACTION, resume};
}

static void describe_wait(RowContent *row, const char *cause)
{
    row->icon = "dialog-information-symbolic";
    row->title = g_strdup(cause);
    row->subtitle = g_strdup(_("Background filling waits. Going offline still works."));
}

static void describe(gpointer owner, GVariant *record, RowContent *row)
{
    guint32 notice = 0;
    guint64 count = 0;
    g_variant_get(record, "(ut)", &notice, &count);
    if (notice == NOTICE_CONFLICTS)
        describe_conflicts(row, count);
    else if (notice == NOTICE_CHANGES)
        describe_changes(row, count);
    else if (notice == NOTICE_PAUSED)
        describe_pause(row);
    else
        describe_wait(row, notice == NOTICE_METERED ? _("The network is metered")
                                                    : _("The battery is low"));
}

void notices_show(HoarderSection *section, GVariant *status)
{
    const char *waits = record_text(status, "filling_waits");
    const guint64 counts[NOTICE_COUNT] = {
        [NOTICE_CONFLICTS] = record_number(status, "conflicts"),
        [NOTICE_CHANGES] = record_number(status, "pending_changes"),
        [NOTICE_PAUSED] = record_flag(status, "paused"),
        [NOTICE_METERED] = g_str_equal(waits, "metered"),
        [NOTICE_LOW_BATTERY] = g_str_equal(waits, "low-battery"),
    };
    g_auto(GVariantBuilder) notices = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(ut)"));
    for (guint32 notice = 0; notice < NOTICE_COUNT; notice++) {
        if (counts[notice] > 0)
            g_variant_builder_add(&notices, "(ut)", notice, counts[notice]);
    }
    hoarder_section_show(section, g_variant_builder_end(&notices), describe, NULL);
}
