#include "config.h"

#include "tray/notices.h"

#include <glib/gi18n.h>

#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "tray/summary.h"

static GVariant *newest(const GPtrArray *notices)
{
    return notices->pdata[notices->len - 1];
}

/* The files' names, newest first, above `explanation`. */
static char *list_files(const GPtrArray *notices, const char *explanation)
{
    g_auto(GVariantBuilder) builder = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_STRING_ARRAY);
    for (guint i = notices->len; i-- > 0;)
        g_variant_builder_add_value(&builder, g_variant_new_take_string(place_name(
                                                  record_path(notices->pdata[i], "path"))));
    g_autoptr(GVariant) names = g_variant_ref_sink(g_variant_builder_end(&builder));
    g_autofree char *listed = wording_names(names);
    return g_strconcat(listed, "\n", explanation, NULL);
}

static Message word_misses(const GPtrArray *notices)
{
    gulong count = notices->len;
    return (Message){
        g_strdup_printf(ngettext("%lu file is not on this computer",
                                 "%lu files are not on this computer", count),
                        count),
        list_files(notices, ngettext("Hoarder fetches it once the server is back.",
                                     "Hoarder fetches them once the server is back.", count)),
        _("Report…"), g_strconcat("--report-miss=", record_path(newest(notices), "path"), NULL)};
}

static Message word_conflicts(const GPtrArray *notices)
{
    gulong count = notices->len;
    return (Message){
        g_strdup_printf(ngettext("%lu conflict", "%lu conflicts", count), count),
        list_files(notices, _("Changed here and on the server. Both versions are kept.")),
        _("Resolve…"), g_strdup("--page=activity")};
}

static Message word_refusals(const GPtrArray *notices)
{
    gulong count = notices->len;
    g_autofree char *explanation = g_strconcat(record_text(newest(notices), "problem"), "\n",
                                               _("Your work is safe on this computer."), NULL);
    return (Message){
        g_strdup_printf(ngettext("%lu change cannot be sent", "%lu changes cannot be sent", count),
                        count),
        list_files(notices, explanation), _("Show Changes"), g_strdup("--page=activity")};
}

static char *list_obstacles(GVariant *result)
{
    char *line = NULL;
    guint64 needed = record_number(result, "needed_budget_bytes");
    guint64 unsent = record_number(result, "pending_changes");
    gulong stranded = record_number(result, "stranded_files");
    gulong failures = record_count(result, "failures");
    g_autoptr(GVariant) unreachable = record_list(result, "unreachable");
    if (g_variant_n_children(unreachable) > 0) {
        g_autofree char *names = wording_names(unreachable);
        wording_take(&line, g_strdup_printf(_("Out of reach: %s"), names));
    }
    if (unsent > 0)
        wording_take(&line, summary_count_unsent(unsent));
    if (stranded > 0)
        wording_take(&line, wording_stranded(stranded));
    if (failures > 0)
        wording_take(&line, g_strdup_printf(ngettext("%lu file could not be fetched",
                                                     "%lu files could not be fetched", failures),
                                            failures));
    if (needed > record_number(result, "budget_bytes")) {
        g_autofree char *size = wording_size(needed);
        wording_take(
            &line, g_strdup_printf(_("Your pins and active projects need a budget of %s."), size));
    }
    return line != NULL ? line : g_strdup(_("Some locations or files are out of reach."));
}

static Message word_readiness(const GPtrArray *notices)
{
    if (record_flag(newest(notices), "ready"))
        return (Message){g_strdup(_("Ready to Go")),
                         g_strdup(_("Your pins and active projects are on this computer."))};
    return (Message){g_strdup(_("Not Everything Is Ready")), list_obstacles(newest(notices)),
                     _("Open Hoarder"), g_strdup("--page=overview")};
}

const NoticeKind NOTICE_KINDS[NOTICE_KIND_COUNT] = {
    {"miss", TRUE, NULL, G_TIME_SPAN_HOUR, word_misses},
    {"conflict", TRUE, "conflicts", 0, word_conflicts},
    {"stuck", TRUE, "pending_changes", G_TIME_SPAN_HOUR, word_refusals},
    {"ready", FALSE, NULL, 0, word_readiness},
};

void message_clear(Message *message)
{
    g_free(message->title);
    g_free(message->body);
    g_free(message->option);
}
