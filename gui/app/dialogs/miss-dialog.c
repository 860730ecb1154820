#include "config.h"

#include "app/dialogs/miss-dialog.h"

#include <glib/gi18n.h>

#include "app/link/feed.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/widgets/chooser.h"
#include "app/widgets/section.h"
#include "app/widgets/severity.h"

#define USUAL_SEVERITY 2
#define MOST_SUGGESTIONS 3

struct _HoarderMissDialog {
    AdwWindow parent;
    GtkWidget *form;
    GtkEditable *file;
    GtkLabel *problem;
    HoarderSection *recent;
    AdwPreferencesGroup *severities;
    GtkWidget *report_button;
    GtkWidget *cancel_button;
    GtkSpinner *spinner;
    GtkCheckButton *choices[SEVERITY_COUNT];
    HoarderClient *client;
    char *picked; /* the bytes behind the entry's text, until that is edited */
};

G_DEFINE_FINAL_TYPE(HoarderMissDialog, hoarder_miss_dialog, ADW_TYPE_WINDOW)

static void on_file_changed(HoarderMissDialog *self)
{
    g_clear_pointer(&self->picked, g_free);
    gtk_widget_set_visible(GTK_WIDGET(self->problem), FALSE);
    gtk_widget_set_sensitive(self->report_button, *gtk_editable_get_text(self->file) != '\0');
}

static void pick(HoarderMissDialog *self, const char *path)
{
    char *in_view = place_in_view(hoarder_client_get_status(self->client), path);
    g_autofree char *text = place_text(in_view);
    gtk_editable_set_text(self->file, text);
    gtk_editable_set_position(self->file, -1);
    g_free(self->picked);
    self->picked = in_view;
}

static void pick_recent(GtkWidget *widget, const char *action, GVariant *path)
{
    pick(HOARDER_MISS_DIALOG(widget), g_variant_get_bytestring(path));
}

static void on_chosen(gpointer widget, const char *const *paths)
{
    pick(widget, paths[0]);
}

static void on_browse(HoarderMissDialog *self)
{
    Choice choice = {_("Choose a File"), .status = hoarder_client_get_status(self->client)};
    chooser_run(self, choice, on_chosen);
}

static void describe_recent(gpointer owner, GVariant *miss, RowContent *row)
{
    HoarderMissDialog *self = owner;
    const char *path = record_path(miss, "path");
    row->icon = "document-open-recent-symbolic";
    row->title = place_name(path);
    row->subtitle = wording_time(record_time(miss, "time"));
    wording_take(&row->subtitle, place_folder(hoarder_client_get_status(self->client), path));
    row->action = (RowAction){"miss.pick", g_variant_new_bytestring(path)};
}

/* Suggests the latest that nobody has rated yet. */
static void on_misses(gpointer owner, GVariant *misses, const char *problem)
{
    HoarderMissDialog *self = owner;
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(GVariantBuilder) recent = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    guint room = MOST_SUGGESTIONS;
    for (gsize i = misses != NULL ? g_variant_n_children(misses) : 0; i > 0 && room > 0; i--) {
        g_autoptr(GVariant) miss = g_variant_get_child_value(misses, i - 1);
        if (g_hash_table_add(seen, g_strdup(record_path(miss, "path"))) &&
            record_flag(miss, "automatic")) {
            g_variant_builder_add_value(&recent, miss);
            room--;
        }
    }
    hoarder_section_show(self->recent, g_variant_builder_end(&recent), describe_recent, self);
}

static void set_busy(HoarderMissDialog *self, gboolean is_busy)
{
    gtk_widget_set_sensitive(self->form, !is_busy);
    gtk_widget_set_sensitive(self->report_button, !is_busy);
    gtk_widget_set_visible(GTK_WIDGET(self->spinner), is_busy);
    /* The report stands from now on. Only the fetching takes time. */
    gtk_button_set_label(GTK_BUTTON(self->cancel_button), is_busy ? _("_Close") : _("_Cancel"));
}

static void on_reported(gpointer owner, GVariant *answer, const char *problem)
{
    HoarderMissDialog *self = owner;
    if (problem == NULL) {
        g_signal_emit_by_name(self, "reported");
        gtk_window_destroy(GTK_WINDOW(self));
        return;
    }
    set_busy(self, FALSE);
    gtk_label_set_text(self->problem, problem);
    gtk_widget_set_visible(GTK_WIDGET(self->problem), TRUE);
    gtk_widget_grab_focus(GTK_WIDGET(self->file));
}

static void on_report(HoarderMissDialog *self)
{
    if (!gtk_widget_get_sensitive(self->report_button))
        return;
    g_autofree char *path = self->picked != NULL
                                ? g_strdup(self->picked)
                                : place_from_text(gtk_editable_get_text(self->file));
    guint32 severity = 0;
    while (severity < SEVERITY_COUNT - 1 && !gtk_check_button_get_active(self->choices[severity]))
        severity++;
    set_busy(self, TRUE);
    hoarder_client_call(self->client, "ReportMiss", g_variant_new("(^ayu)", path, severity), self,
                        on_reported);
}

static void add_severity(HoarderMissDialog *self, guint severity)
{
    GtkCheckButton *choice =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "group", self->choices[0], "active",
                     severity == USUAL_SEVERITY, "valign", GTK_ALIGN_CENTER, NULL);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", severity_title(severity),
                                     "activatable-widget", choice, NULL);
    adw_action_row_add_prefix(row, GTK_WIDGET(choice));
    adw_preferences_group_add(self->severities, GTK_WIDGET(row));
    self->choices[severity] = choice;
}

static void finalize(GObject *object)
{
    g_free(HOARDER_MISS_DIALOG(object)->picked);
    G_OBJECT_CLASS(hoarder_miss_dialog_parent_class)->finalize(object);
}

static void hoarder_miss_dialog_class_init(HoarderMissDialogClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("reported", HOARDER_TYPE_MISS_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_install_action(widget, "miss.pick", "ay", pick_recent);
    g_type_ensure(HOARDER_TYPE_SECTION);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/dialogs/miss-dialog.ui");
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, form);
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, file);
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, problem);
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, recent);
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, severities);
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, report_button);
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, cancel_button);
    gtk_widget_class_bind_template_child(widget, HoarderMissDialog, spinner);
    gtk_widget_class_bind_template_callback(widget, on_file_changed);
    gtk_widget_class_bind_template_callback(widget, on_browse);
    gtk_widget_class_bind_template_callback(widget, on_report);
}

static void hoarder_miss_dialog_init(HoarderMissDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (guint severity = 0; severity < SEVERITY_COUNT; severity++)
        add_severity(self, severity);
}

GtkWindow *hoarder_miss_dialog_new(HoarderClient *client, const char *path)
{
    HoarderMissDialog *self = g_object_new(HOARDER_TYPE_MISS_DIALOG, NULL);
    self->client = client;
    if (*path != '\0') {
        pick(self, path);
        gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(self->choices[USUAL_SEVERITY]));
    } else {
        hoarder_feed_attach(self, client, "ListMisses", NULL, on_misses);
        gtk_widget_grab_focus(GTK_WIDGET(self->file));
    }
    return GTK_WINDOW(self);
}
