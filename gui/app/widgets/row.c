#include "app/widgets/row.h"

struct _HoarderRow {
    AdwBin parent;
    GtkImage *icon;
    GtkLabel *title;
    GtkLabel *subtitle;
    GtkWidget *button;
    GtkWidget *arrow;
    RowAction action;
    RowAction button_action;
};

G_DEFINE_FINAL_TYPE(HoarderRow, hoarder_row, ADW_TYPE_BIN)

static void keep_action(RowAction *kept, RowAction action)
{
    g_clear_pointer(&kept->target, g_variant_unref);
    *kept = action;
    if (action.target != NULL)
        g_variant_ref_sink(action.target);
}

static void run_action(HoarderRow *self, RowAction action)
{
    /* The action may show something else in this very row. */
    g_autoptr(GVariant) target = action.target != NULL ? g_variant_ref(action.target) : NULL;
    if (action.name != NULL)
        gtk_widget_activate_action_variant(GTK_WIDGET(self), action.name, target);
}

static void on_clicked(HoarderRow *self)
{
    run_action(self, self->button_action);
}

static void show_button(HoarderRow *self, const RowContent *row)
{
    gtk_widget_set_visible(self->button, row->button.icon != NULL);
    keep_action(&self->button_action, row->button.action);
    if (row->button.icon == NULL)
        return;
    g_autofree char *name = g_strdup_printf("%s: %s", row->button.label, row->title);
    gtk_button_set_icon_name(GTK_BUTTON(self->button), row->button.icon);
    gtk_widget_set_css_classes(self->button, (const char *[]){"flat", "image-button", "circular",
                                                              row->button.style, NULL});
    /* In a GtkListView, a button would take the focus in its row's stead. */
    gtk_widget_set_can_focus(self->button,
                             row->action.name == NULL ||
                                 GTK_IS_LIST_BOX_ROW(gtk_widget_get_parent(GTK_WIDGET(self))));
    gtk_widget_set_tooltip_text(self->button, row->button.label);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   name, -1);
}

void hoarder_row_show(HoarderRow *self, DescribeFunc describe, gpointer owner, GVariant *record)
{
    RowContent row = {0};
    describe(owner, record, &row);
    g_autofree char *title = row.title;
    g_autofree char *subtitle = row.subtitle;
    gtk_image_set_from_icon_name(self->icon, row.icon);
    gtk_widget_set_css_classes(GTK_WIDGET(self->icon), (const char *[]){row.style, NULL});
    gtk_label_set_text(self->title, title);
    gtk_label_set_text(self->subtitle, subtitle != NULL ? subtitle : "");
    gtk_widget_set_visible(GTK_WIDGET(self->subtitle), subtitle != NULL);
    gtk_widget_set_visible(self->arrow, row.action.name != NULL && row.button.icon == NULL);
    if (!gtk_label_get_wrap(self->subtitle))
        gtk_widget_set_tooltip_text(GTK_WIDGET(self->subtitle), subtitle);
    keep_action(&self->action, row.action);
    show_button(self, &row);
    gtk_accessible_update_property(
        GTK_ACCESSIBLE(gtk_widget_get_parent(GTK_WIDGET(self))), GTK_ACCESSIBLE_PROPERTY_LABEL,
        title, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, gtk_label_get_text(self->subtitle), -1);
}

gboolean hoarder_row_has_action(HoarderRow *self)
{
    return self->action.name != NULL;
}

void hoarder_row_activate(HoarderRow *self)
{
    run_action(self, self->action);
}

static void finalize(GObject *object)
{
    keep_action(&HOARDER_ROW(object)->action, (RowAction){0});
    keep_action(&HOARDER_ROW(object)->button_action, (RowAction){0});
    G_OBJECT_CLASS(hoarder_row_parent_class)->finalize(object);
}

static void hoarder_row_class_init(HoarderRowClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/widgets/row.ui");
    gtk_widget_class_bind_template_child(widget, HoarderRow, icon);
    gtk_widget_class_bind_template_child(widget, HoarderRow, title);
    gtk_widget_class_bind_template_child(widget, HoarderRow, subtitle);
    gtk_widget_class_bind_template_child(widget, HoarderRow, button);
    gtk_widget_class_bind_template_child(widget, HoarderRow, arrow);
    gtk_widget_class_bind_template_callback(widget, on_clicked);
}

static void hoarder_row_init(HoarderRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *hoarder_row_new(gboolean wraps)
{
    HoarderRow *self = g_object_new(HOARDER_TYPE_ROW, NULL);
    g_object_set(self->title, "wrap", wraps, "ellipsize",
                 wraps ? PANGO_ELLIPSIZE_NONE : PANGO_ELLIPSIZE_MIDDLE, NULL);
    g_object_set(self->subtitle, "wrap", wraps, "ellipsize",
                 wraps ? PANGO_ELLIPSIZE_NONE : PANGO_ELLIPSIZE_END, NULL);
    return GTK_WIDGET(self);
}
