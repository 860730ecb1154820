#include "config.h"

#include "app/pages/activity.h"

#include <glib/gi18n.h>

#include "app/link/feed.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/pages/conflict-card.h"
#include "app/widgets/readiness.h"
#include "app/widgets/section.h"
#include "app/widgets/severity.h"
#include "app/widgets/states.h"

/* More appear as these are settled. */
#define MOST_CONFLICTS 20

enum {
    CONFLICTS,
    CHANGES,
    MISSES,
    TRIPS,
    PART_COUNT,
};

struct _HoarderActivity {
    AdwBin parent;
    GtkStack *states;
    GtkLabel *warning;
    GtkWidget *conflicts;
    GtkBox *conflict_cards;
    HoarderSection *changes;
    HoarderSection *misses;
    HoarderSection *trips;
    HoarderClient *client;
    gboolean has_answered[PART_COUNT];
    char *problems[PART_COUNT];
};

G_DEFINE_FINAL_TYPE(HoarderActivity, hoarder_activity, ADW_TYPE_BIN)

static char *folder_of(HoarderActivity *self, const char *path)
{
    return place_folder(hoarder_client_get_status(self->client), path);
}

static void describe_change(gpointer owner, GVariant *change, RowContent *row)
{
    const char *kind = record_text(change, "kind");
    const char *problem = record_text(change, "problem");
    row->title = place_name(record_path(change, "path"));
    row->icon = "document-edit-symbolic";
    if (g_str_equal(kind, "deleted")) {
        row->icon = "user-trash-symbolic";
        row->subtitle = g_strdup(_("Deleted"));
    } else if (g_str_equal(kind, "moved")) {
        g_autofree char *folder = folder_of(owner, record_path(change, "from"));
        g_autofree char *name = place_name(record_path(change, "from"));
        g_autofree char *from = g_build_filename(folder, name, NULL);
        row->subtitle = g_strdup_printf(_("Moved from %s"), from);
    } else {
        row->subtitle = g_strdup(g_str_equal(kind, "created") ? _("New") : _("Changed"));
        wording_take(&row->subtitle, record_size(change, "bytes"));
    }
    wording_take(&row->subtitle, folder_of(owner, record_path(change, "path")));
    if (*problem != '\0') {
        row->icon = "dialog-warning-symbolic";
        row->style = "warning";
        wording_take(&row->subtitle, g_strdup_printf(_("Refused: %s"), problem));
    }
}

static void describe_miss(gpointer owner, GVariant *miss, RowContent *row)
{
    const char *path = record_path(miss, "path");
    guint32 severity = 0;
    row->title = place_name(path);
    readiness_describe(miss, row);
    wording_take(&row->subtitle, wording_time(record_time(miss, "time")));
    wording_take(&row->subtitle, folder_of(owner, path));
    if (g_variant_lookup(miss, "severity", "u", &severity))
        wording_append(&row->subtitle, severity_title(severity));
    else
        row->action = (RowAction){"win.report-miss", g_variant_new_bytestring(path)};
}

static void describe_trip(gpointer owner, GVariant *trip, RowContent *row)
{
    gint64 end = record_time(trip, "end");
    gulong misses = record_number(trip, "misses");
    row->icon = "airplane-mode-symbolic";
    row->title = wording_time(record_time(trip, "start"));
    row->subtitle = end != 0 ? wording_duration(MAX(end - record_time(trip, "start"), 0))
                             : g_strdup(_("Still offline"));
    if (misses == 0) {
        wording_append(&row->subtitle, _("Nothing missed"));
        return;
    }
    g_autofree char *first = wording_duration(record_number(trip, "first_miss_seconds"));
    /* Translators: %s is a length of time, such as "5 minutes". */
    wording_take(&row->subtitle,
                 g_strdup_printf(ngettext("%lu miss, after %s of work",
                                          "%lu misses, the first after %s of work", misses),
                                 misses, first));
}

/* One part's failure leaves the others in sight. */
static void note_answer(HoarderActivity *self, int part, const char *problem)
{
    self->has_answered[part] = TRUE;
    g_free(self->problems[part]);
    self->problems[part] = g_strdup(problem);

    const gpointer parts[PART_COUNT] = {self->conflicts, self->changes, self->misses, self->trips};
    gboolean has_any = FALSE;
    gboolean is_complete = TRUE;
    const char *warning = NULL;
    for (int i = 0; i < PART_COUNT; i++) {
        has_any |= gtk_widget_get_visible(parts[i]);
        is_complete &= self->has_answered[i];
        warning = warning != NULL ? warning : self->problems[i];
    }
    gtk_label_set_text(self->warning, warning != NULL ? warning : "");
    gtk_widget_set_visible(GTK_WIDGET(self->warning), warning != NULL);
    if (has_any || is_complete)
        states_show(self->states, has_any ? "activity" : "empty", has_any ? NULL : warning);
}

static void show_conflicts(HoarderActivity *self, GVariant *conflicts)
{
    GtkWidget *card;
    while ((card = gtk_widget_get_first_child(GTK_WIDGET(self->conflict_cards))) != NULL)
        gtk_box_remove(self->conflict_cards, card);
    for (gsize i = 0; i < MIN(g_variant_n_children(conflicts), MOST_CONFLICTS); i++) {
        g_autoptr(GVariant) conflict = g_variant_get_child_value(conflicts, i);
        gtk_box_append(
            self->conflict_cards,
            hoarder_conflict_card_new(hoarder_client_get_status(self->client), conflict));
    }
    gtk_widget_set_visible(self->conflicts, g_variant_n_children(conflicts) > 0);
}

static void on_conflicts(gpointer owner, GVariant *conflicts, const char *problem)
{
    if (conflicts != NULL)
        show_conflicts(owner, conflicts);
    note_answer(owner, CONFLICTS, problem);
}

static void on_changes(gpointer owner, GVariant *changes, const char *problem)
{
    if (changes != NULL)
        hoarder_section_show(HOARDER_ACTIVITY(owner)->changes, changes, describe_change, owner);
    note_answer(owner, CHANGES, problem);
}

static void on_misses(gpointer owner, GVariant *misses, const char *problem)
{
    if (misses != NULL)
        hoarder_section_show(HOARDER_ACTIVITY(owner)->misses, misses, describe_miss, owner);
    note_answer(owner, MISSES, problem);
}

static void on_stats(gpointer owner, GVariant *stats, const char *problem)
{
    if (stats != NULL)
        hoarder_section_show_key(HOARDER_ACTIVITY(owner)->trips, stats, "trips", describe_trip,
                                 NULL);
    note_answer(owner, TRIPS, problem);
}

static void finalize(GObject *object)
{
    for (int i = 0; i < PART_COUNT; i++)
        g_free(HOARDER_ACTIVITY(object)->problems[i]);
    G_OBJECT_CLASS(hoarder_activity_parent_class)->finalize(object);
}

static void hoarder_activity_class_init(HoarderActivityClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_type_ensure(HOARDER_TYPE_SECTION);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/pages/activity.ui");
    gtk_widget_class_bind_template_child(widget, HoarderActivity, states);
    gtk_widget_class_bind_template_child(widget, HoarderActivity, warning);
    gtk_widget_class_bind_template_child(widget, HoarderActivity, conflicts);
    gtk_widget_class_bind_template_child(widget, HoarderActivity, conflict_cards);
    gtk_widget_class_bind_template_child(widget, HoarderActivity, changes);
    gtk_widget_class_bind_template_child(widget, HoarderActivity, misses);
    gtk_widget_class_bind_template_child(widget, HoarderActivity, trips);
}

static void hoarder_activity_init(HoarderActivity *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    states_set_up(self->states);
    hoarder_section_show_last_first(self->misses);
    hoarder_section_show_last_first(self->trips);
}

GtkWidget *hoarder_activity_new(HoarderClient *client)
{
    HoarderActivity *self = g_object_new(HOARDER_TYPE_ACTIVITY, NULL);
    self->client = client;
    hoarder_feed_attach(self, client, "ListConflicts", NULL, on_conflicts);
    hoarder_feed_attach(self, client, "ListChanges", NULL, on_changes);
    hoarder_feed_attach(self, client, "ListMisses", NULL, on_misses);
    hoarder_feed_attach(self, client, "GetStats", NULL, on_stats);
    return GTK_WIDGET(self);
}
