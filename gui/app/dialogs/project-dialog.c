#include "config.h"

#include "app/dialogs/project-dialog.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/feed.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/widgets/describe.h"
#include "app/widgets/long-list.h"
#include "app/widgets/readiness.h"
#include "app/widgets/states.h"
#include "app/widgets/switch-row.h"

struct _HoarderProjectDialog {
    AdwWindow parent;
    AdwWindowTitle *heading;
    GtkEditable *name;
    HoarderSwitchRow *pinned;
    HoarderSwitchRow *excluded;
    GtkStack *states;
    HoarderLongList *list;
    HoarderClient *client;
    HoarderFeed *files;
    GVariant *project;
    GHashTable *pins; /* paths */
};

G_DEFINE_FINAL_TYPE(HoarderProjectDialog, hoarder_project_dialog, ADW_TYPE_WINDOW)

static void describe_file(gpointer owner, GVariant *file, RowContent *row)
{
    HoarderProjectDialog *self = owner;
    const char *path = record_path(file, "path");
    gboolean is_pinned = g_hash_table_contains(self->pins, path);
    gint64 last_used = record_time(file, "last_used");
    row->title = place_name(path);
    readiness_describe(file, row);
    wording_take(&row->subtitle, place_folder(hoarder_client_get_status(self->client), path));

    g_autofree char *facts = row->subtitle;
    g_autofree char *why = last_used != 0 ? wording_time(last_used) : NULL;
    wording_append(&why, record_text(file, "why"));
    row->subtitle = g_strjoin("\n", facts, why != NULL ? why : "", NULL);
    GVariant *toggle = is_pinned ? command_unpin(path) : command_pin((const char *[]){path, NULL});
    describe_pin_button(row, is_pinned, (RowAction){COMMAND_ACTION, toggle});
}

static void on_files(gpointer owner, GVariant *files, const char *problem)
{
    HoarderProjectDialog *self = owner;
    if (files != NULL)
        hoarder_long_list_show(self->list, files);
    states_show(self->states, "files", problem);
}

static void on_pins(gpointer owner, GVariant *pins, const char *problem)
{
    HoarderProjectDialog *self = owner;
    g_hash_table_remove_all(self->pins);
    for (gsize i = 0; pins != NULL && i < g_variant_n_children(pins); i++) {
        g_autoptr(GVariant) pin = g_variant_get_child_value(pins, i);
        g_hash_table_add(self->pins, g_strdup(record_path(pin, "path")));
    }
    if (hoarder_feed_get_answer(self->files) != NULL)
        hoarder_long_list_show(self->list, hoarder_feed_get_answer(self->files));
}

static void show_project(HoarderProjectDialog *self, GVariant *project)
{
    g_autoptr(GVariant) former = self->project;
    self->project = g_variant_ref(project);
    const char *name = record_text(project, "name");
    RowContent summary = {0};
    readiness_describe(project, &summary);
    g_autofree char *facts = summary.subtitle;
    wording_take(&facts, wording_files(record_number(project, "file_count")));
    adw_window_title_set_subtitle(self->heading, facts);
    gtk_window_set_title(GTK_WINDOW(self), name);
    /* Not over what is being typed. */
    if (former == NULL || !g_str_equal(name, record_text(former, "name")))
        gtk_editable_set_text(self->name, name);
    hoarder_switch_row_show(self->pinned, record_flag(project, "pinned"));
    hoarder_switch_row_show(self->excluded, record_flag(project, "excluded"));
}

static void on_projects(gpointer owner, GVariant *projects, const char *problem)
{
    HoarderProjectDialog *self = owner;
    for (gsize i = 0; projects != NULL && i < g_variant_n_children(projects); i++) {
        g_autoptr(GVariant) project = g_variant_get_child_value(projects, i);
        if (g_str_equal(record_text(project, "id"), record_text(self->project, "id")))
            show_project(self, project);
    }
}

static void edit(HoarderProjectDialog *self, const char *key, GVariant *value)
{
    command_run(self, command_edit_project(record_text(self->project, "id"), key, value));
}

static void on_renamed(HoarderProjectDialog *self)
{
    edit(self, "name", g_variant_new_string(gtk_editable_get_text(self->name)));
}

static void on_pinned(HoarderProjectDialog *self, gboolean is_on)
{
    edit(self, "pinned", g_variant_new_boolean(is_on));
}

static void on_excluded(HoarderProjectDialog *self, gboolean is_on)
{
    edit(self, "excluded", g_variant_new_boolean(is_on));
}

static void finalize(GObject *object)
{
    g_variant_unref(HOARDER_PROJECT_DIALOG(object)->project);
    g_hash_table_unref(HOARDER_PROJECT_DIALOG(object)->pins);
    G_OBJECT_CLASS(hoarder_project_dialog_parent_class)->finalize(object);
}

static void hoarder_project_dialog_class_init(HoarderProjectDialogClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_type_ensure(HOARDER_TYPE_LONG_LIST);
    g_type_ensure(HOARDER_TYPE_SWITCH_ROW);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/dialogs/project-dialog.ui");
    gtk_widget_class_bind_template_child(widget, HoarderProjectDialog, heading);
    gtk_widget_class_bind_template_child(widget, HoarderProjectDialog, name);
    gtk_widget_class_bind_template_child(widget, HoarderProjectDialog, pinned);
    gtk_widget_class_bind_template_child(widget, HoarderProjectDialog, excluded);
    gtk_widget_class_bind_template_child(widget, HoarderProjectDialog, states);
    gtk_widget_class_bind_template_child(widget, HoarderProjectDialog, list);
    gtk_widget_class_bind_template_callback(widget, on_renamed);
    gtk_widget_class_bind_template_callback(widget, on_pinned);
    gtk_widget_class_bind_template_callback(widget, on_excluded);
}

static void hoarder_project_dialog_init(HoarderProjectDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->pins = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    states_set_up(self->states);
    hoarder_long_list_set_up(self->list, _("Files"), describe_file, self);
}

GtkWindow *hoarder_project_dialog_new(HoarderClient *client, GVariant *project)
{
    HoarderProjectDialog *self = g_object_new(HOARDER_TYPE_PROJECT_DIALOG, NULL);
    self->client = client;
    show_project(self, project);
    self->files = hoarder_feed_attach(self, client, "ListProjectFiles",
                                      g_variant_new("(s)", record_text(project, "id")), on_files);
    hoarder_feed_attach(self, client, "ListPins", NULL, on_pins);
    hoarder_feed_attach(self, client, "ListProjects", g_variant_new("(b)", FALSE), on_projects);
    gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(self->pinned));
    return GTK_WINDOW(self);
}
