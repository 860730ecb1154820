#include "config.h"

#include "app/project-row.h"

#include <glib/gi18n.h>

#include "app/project.h"
#include "app/record.h"

struct _HoarderProjectRow {
    AdwBin parent;
    GtkLabel *name;
    GtkLabel *details;
    GtkLabel *state;
    GtkImage *icon;
};

G_DEFINE_FINAL_TYPE(HoarderProjectRow, hoarder_project_row, ADW_TYPE_BIN)

static void show_state(HoarderProjectRow *self, const char *words, const char *icon,
                       const char *style)
{
    gtk_label_set_text(self->state, words);
    gtk_image_set_from_icon_name(self->icon, icon);
    gtk_widget_set_css_classes(GTK_WIDGET(self->icon), (const char *[]){style, NULL});
}

static void show_project(HoarderProjectRow *self, HoarderProject *project)
{
    GVariant *record = hoarder_project_get_record(project);
    gulong files = record_number(record, "file_count");
    g_autofree char *size = record_size(record, "bytes");
    g_autofree char *details =
        g_strdup_printf(ngettext("%lu file, %s", "%lu files, %s", files), files, size);
    gtk_label_set_text(self->name, record_text(record, "name"));
    gtk_label_set_text(self->details, details);

    if (record_flag(record, "hoarded"))
        show_state(self, _("Hoarded"), "hoarded-symbolic", "success");
    else if (record_number(record, "hoarded_bytes") > 0)
        show_state(self, _("Partly hoarded"), "partly-hoarded-symbolic", "warning");
    else
        show_state(self, _("Not hoarded"), "not-hoarded-symbolic", "dim-label");
}

static void on_setup(GtkListItemFactory *factory, GtkListItem *item)
{
    gtk_list_item_set_activatable(item, FALSE);
    gtk_list_item_set_child(item, g_object_new(HOARDER_TYPE_PROJECT_ROW, NULL));
}

static void on_bind(GtkListItemFactory *factory, GtkListItem *item)
{
    HoarderProjectRow *row = HOARDER_PROJECT_ROW(gtk_list_item_get_child(item));
    HoarderProject *project = gtk_list_item_get_item(item);
    g_signal_connect_object(project, "changed", G_CALLBACK(show_project), row, G_CONNECT_SWAPPED);
    show_project(row, project);
}

static void on_unbind(GtkListItemFactory *factory, GtkListItem *item)
{
    g_signal_handlers_disconnect_by_data(gtk_list_item_get_item(item),
                                         gtk_list_item_get_child(item));
}

static void hoarder_project_row_class_init(HoarderProjectRowClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/project-row.ui");
    gtk_widget_class_bind_template_child(widget, HoarderProjectRow, name);
    gtk_widget_class_bind_template_child(widget, HoarderProjectRow, details);
    gtk_widget_class_bind_template_child(widget, HoarderProjectRow, state);
    gtk_widget_class_bind_template_child(widget, HoarderProjectRow, icon);
}

static void hoarder_project_row_init(HoarderProjectRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkListItemFactory *hoarder_project_row_factory_new(void)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(on_setup), NULL);
    g_signal_connect(factory, "bind", G_CALLBACK(on_bind), NULL);
    g_signal_connect(factory, "unbind", G_CALLBACK(on_unbind), NULL);
    return factory;
}
