#include "app/widgets/row.h"

struct _HoarderRow {
    AdwBin parent;
    GtkImage *icon;
    GtkLabel *title;
    GtkLabel *subtitle;
    GtkWidget *button;
    GtkImage *button_icon;
    GtkWidget *arrow;
    const char *button_label;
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

/* On demand: gtk_widget_set_tooltip_text asks the display where the pointer is, every time. */
static gboolean on_query_tooltip(HoarderRow *self, int x, int y, gboolean by_keyboard,
                                 GtkTooltip *tooltip, GtkWidget *widget)
{
    gboolean is_button = widget == self->button;
    gtk_tooltip_set_text(tooltip,
                         is_button ? self->button_label : gtk_label_get_text(GTK_LABEL(widget)));
    return is_button || pango_layout_is_ellipsized(gtk_label_get_layout(GTK_LABEL(widget)));
}

/* Setting the same again would have GTK style and measure the row afresh. */
static void show_icon(GtkImage *image, const char *icon, const char *style)
{
    g_auto(GStrv) shown = gtk_widget_get_css_classes(GTK_WIDGET(image));
    if (g_strcmp0(icon, gtk_image_get_icon_name(image)) != 0)
        gtk_image_set_from_icon_name(image, icon);
    if (g_strcmp0(style, shown[0]) != 0)
        gtk_widget_set_css_classes(GTK_WIDGET(image), (const char *[]){style, NULL});
}

static void show_button(HoarderRow *self, const RowContent *row)
{
    gtk_widget_set_visible(self->button, row->button.icon != NULL);
    keep_action(&self->button_action, row->button.action);
    if (row->button.icon == NULL)
        return;
    g_autofree char *name = g_strdup_printf("%s: %s", row->button.label, row->title);
    show_icon(self->button_icon, row->button.icon, row->button.style);
    /* In a GtkListView, a button would take the focus in its row's stead. */
    gtk_widget_set_can_focus(self->button,
                             row->action.name == NULL ||
                                 GTK_IS_LIST_BOX_ROW(gtk_widget_get_parent(GTK_WIDGET(self))));
    self->button_label = row->button.label;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   name, -1);
}

void hoarder_row_show(HoarderRow *self, DescribeFunc describe, gpointer owner, GVariant *record)
{
    RowContent row = {0};
    describe(owner, record, &row);
    g_autofree char *title = row.title;
    g_autofree char *subtitle = row.subtitle;
    show_icon(self->icon, row.icon, row.style);
    gtk_label_set_text(self->title, title);
    gtk_label_set_text(self->subtitle, subtitle != NULL ? subtitle : "");
    gtk_widget_set_visible(GTK_WIDGET(self->subtitle), subtitle != NULL);
    gtk_widget_set_visible(self->arrow, row.action.name != NULL && row.button.icon == NULL);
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
    gtk_widget_class_bind_template_child(widget, HoarderRow, button_icon);
    gtk_widget_class_bind_template_child(widget, HoarderRow, arrow);
    gtk_widget_class_bind_template_callback(widget, on_query_tooltip);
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
