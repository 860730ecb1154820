#include "config.h"

#include "app/dialogs/preferences.h"

#include <glib/gi18n.h>

#include "app/dialogs/dialog.h"
#include "app/link/command.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/pages/setup.h"
#include "app/widgets/chooser.h"
#include "app/widgets/section.h"
#include "app/widgets/switch-row.h"

struct _HoarderPreferences {
    AdwPreferencesWindow parent;
    HoarderSection *locations;
    GtkEditable *budget;
    HoarderSwitchRow *auto_fill; /* these three have their setting's key as their name */
    HoarderSwitchRow *prefetch;
    HoarderSwitchRow *spare_sources;
    HoarderSwitchRow *paused;
    AdwActionRow *advice;
    HoarderSection *excluded;
    HoarderSection *watched;
    HoarderClient *client;
    guint64 shown_budget;
};

G_DEFINE_FINAL_TYPE(HoarderPreferences, hoarder_preferences, ADW_TYPE_PREFERENCES_WINDOW)

static GVariant *command_change(const char *method, GVariant *parameters)
{
    return command_new(_("Could Not Change the Setting"), method, parameters);
}

static void add_remove_button(RowContent *row, GVariant *command)
{
    row->button.icon = "list-remove-symbolic";
    row->button.label = _("Remove");
    row->button.action = (RowAction){COMMAND_ACTION, command};
}

static void describe_location(gpointer owner, GVariant *location, RowContent *row)
{
    const char *name = record_text(location, "name");
    g_autofree char *question = g_strdup_printf(_("Remove “%s”?"), name);
    row->icon = "folder-remote-symbolic";
    row->title = g_strdup(name);
    row->subtitle = place_text(record_path(location, "source"));
    wording_take(&row->subtitle, wording_files(record_number(location, "files")));
    add_remove_button(
        row,
        command_ask_first(
            command_new(_("Could Not Remove the Location"), "RemoveLocation",
                        g_variant_new("(s)", name)),
            question,
            _("Its files will no longer be available offline. Nothing is deleted on the server."),
            _("_Remove")));
}

static void describe_excluded(gpointer owner, GVariant *folder, RowContent *row)
{
    row->icon = "folder-symbolic";
    row->title = place_text(g_variant_get_bytestring(folder));
    add_remove_button(row, command_change("SetExcluded", g_variant_new("(@ayb)", folder, FALSE)));
}

static void describe_watched(gpointer owner, GVariant *folder, RowContent *row)
{
    row->icon = "folder-symbolic";
    row->title = place_text(g_variant_get_bytestring(folder));
    add_remove_button(row, command_change("Unwatch", g_variant_new("(@ay)", folder)));
}

static void show_settings(HoarderPreferences *self, GVariant *status)
{
    HoarderSwitchRow *rows[] = {self->auto_fill, self->prefetch, self->spare_sources};
    g_autoptr(GVariant) settings = g_variant_lookup_value(status, "settings", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *key = gtk_widget_get_name(GTK_WIDGET(rows[i]));
        gboolean is_known = settings != NULL && record_has(settings, key);
        gtk_widget_set_visible(GTK_WIDGET(rows[i]), is_known);
        hoarder_switch_row_show(rows[i], is_known && record_flag(settings, key));
    }
}

static void on_status(gpointer owner, GVariant *status, const char *problem)
{
    HoarderPreferences *self = owner;
    hoarder_section_show_key(self->locations, status, "locations", describe_location, NULL);
    hoarder_section_show_key(self->excluded, status, "excluded", describe_excluded, NULL);
    hoarder_section_show_key(self->watched, status, "watched", describe_watched, NULL);
    hoarder_switch_row_show(self->paused, record_flag(status, "paused"));
    show_settings(self, status);

    g_autoptr(GVariant) observer = g_variant_lookup_value(status, "observer", NULL);
    const char *advice = observer != NULL ? record_text(observer, "advice") : "";
    adw_action_row_set_subtitle(self->advice, advice);
    gtk_widget_set_visible(GTK_WIDGET(self->advice), *advice != '\0');

    if (self->shown_budget != record_number(status, "budget_bytes")) {
        self->shown_budget = record_number(status, "budget_bytes");
        g_autofree char *size = wording_size(self->shown_budget);
        gtk_editable_set_text(self->budget, size);
    }
}

static void on_budget(HoarderPreferences *self)
{
    command_run(self, command_set_budget(gtk_editable_get_text(self->budget)));
}

static void on_setting(HoarderPreferences *self, gboolean is_on, GtkWidget *row)
{
    command_run(self, command_change("SetSetting", g_variant_new("(sv)", gtk_widget_get_name(row),
                                                                 g_variant_new_boolean(is_on))));
}

static void on_paused(HoarderPreferences *self, gboolean is_on)
{
    command_run(self, command_change("SetPaused", g_variant_new("(b)", is_on)));
}

static void on_add_location(HoarderPreferences *self)
{
    GtkWidget *setup = hoarder_setup_new(self->client, FALSE);
    GtkWindow *dialog = g_object_new(ADW_TYPE_WINDOW, "title", _("Add Location"), "content", setup,
                                     "default-width", 520, "default-height", 560, NULL);
    g_signal_connect_swapped(setup, "finished", G_CALLBACK(gtk_window_destroy), dialog);
    dialog_present(dialog, GTK_WINDOW(self));
}

static void choose_folder(HoarderPreferences *self, gboolean starts_in_view, ChosenFunc chosen)
{
    Choice choice = {_("Choose a Folder"), .wants_folder = TRUE,
                     .status = starts_in_view ? hoarder_client_get_status(self->client) : NULL};
    chooser_run(self, choice, chosen);
}

static void exclude(gpointer widget, const char *const *paths)
{
    command_run(widget, command_change("SetExcluded", g_variant_new("(^ayb)", paths[0], TRUE)));
}

static void on_exclude(HoarderPreferences *self)
{
    choose_folder(self, TRUE, exclude);
}

static void watch(gpointer widget, const char *const *paths)
{
    command_run(widget, command_change("Watch", g_variant_new("(^ay)", paths[0])));
}

static void on_watch(HoarderPreferences *self)
{
    choose_folder(self, FALSE, watch);
}

static void forget(HoarderPreferences *self, const char *path, const char *question)
{
    command_run(
        self,
        command_ask_first(
            command_new(_("Could Not Forget"), "Forget", g_variant_new("(^ay)", path)), question,
            _("What Hoarder recorded and learned is erased for good. Your files stay as they are."),
            _("_Forget")));
}

static void forget_folder(gpointer widget, const char *const *paths)
{
    g_autofree char *name = place_name(paths[0]);
    g_autofree char *question = g_strdup_printf(_("Forget “%s”?"), name);
    forget(widget, paths[0], question);
}

static void on_forget_folder(HoarderPreferences *self)
{
    choose_folder(self, TRUE, forget_folder);
}

static void on_forget_all(HoarderPreferences *self)
{
    forget(self, "", _("Forget Everything?"));
}

static void hoarder_preferences_class_init(HoarderPreferencesClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_type_ensure(HOARDER_TYPE_SECTION);
    g_type_ensure(HOARDER_TYPE_SWITCH_ROW);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/dialogs/preferences.ui");
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, locations);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, budget);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, auto_fill);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, prefetch);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, spare_sources);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, paused);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, advice);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, excluded);
    gtk_widget_class_bind_template_child(widget, HoarderPreferences, watched);
    gtk_widget_class_bind_template_callback(widget, on_budget);
    gtk_widget_class_bind_template_callback(widget, on_setting);
    gtk_widget_class_bind_template_callback(widget, on_paused);
    gtk_widget_class_bind_template_callback(widget, on_add_location);
    gtk_widget_class_bind_template_callback(widget, on_exclude);
    gtk_widget_class_bind_template_callback(widget, on_watch);
    gtk_widget_class_bind_template_callback(widget, on_forget_folder);
    gtk_widget_class_bind_template_callback(widget, on_forget_all);
}

static void hoarder_preferences_init(HoarderPreferences *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWindow *hoarder_preferences_new(HoarderClient *client)
{
    HoarderPreferences *self = g_object_new(HOARDER_TYPE_PREFERENCES, NULL);
    self->client = client;
    hoarder_client_follow(client, self, on_status);
    return GTK_WINDOW(self);
}
