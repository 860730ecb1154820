#include "app/widgets/long-list.h"

#include "app/widgets/slots.h"

struct _HoarderLongList {
    AdwBin parent;
    GtkListView *view;
    HoarderSlots *slots; /* one for each record: a row goes by its position */
    GHashTable *bound;   /* GtkListItems */
    GVariant *records;
    DescribeFunc describe;
    gpointer owner;
};

G_DEFINE_FINAL_TYPE(HoarderLongList, hoarder_long_list, ADW_TYPE_BIN)

static void show_item(gpointer item, gpointer unused, gpointer data)
{
    HoarderLongList *self = data;
    guint position = gtk_list_item_get_position(item);
    if (position >= g_variant_n_children(self->records))
        return;
    g_autoptr(GVariant) record = g_variant_get_child_value(self->records, position);
    HoarderRow *row = HOARDER_ROW(gtk_list_item_get_child(item));
    hoarder_row_show(row, self->describe, self->owner, record);
    gtk_list_item_set_activatable(item, hoarder_row_has_action(row));
}

static void on_setup(HoarderLongList *self, GtkListItem *item)
{
    gtk_list_item_set_child(item, hoarder_row_new(FALSE));
}

static void on_bind(HoarderLongList *self, GtkListItem *item)
{
    g_hash_table_add(self->bound, item);
    show_item(item, NULL, self);
}

static void on_unbind(HoarderLongList *self, GtkListItem *item)
{
    g_hash_table_remove(self->bound, item);
}

static gboolean is_at(gpointer item, gpointer unused, gpointer position)
{
    return gtk_list_item_get_position(item) == *(guint *)position;
}

static void on_activate(HoarderLongList *self, guint position)
{
    GtkListItem *item = g_hash_table_find(self->bound, is_at, &position);
    if (item != NULL)
        hoarder_row_activate(HOARDER_ROW(gtk_list_item_get_child(item)));
}

void hoarder_long_list_show(HoarderLongList *self, GVariant *records)
{
    g_autoptr(GVariant) former = self->records;
    self->records = g_variant_ref(records);
    g_hash_table_foreach(self->bound, show_item, self);
    hoarder_slots_resize(self->slots, g_variant_n_children(records));
}

void hoarder_long_list_scroll_to_top(HoarderLongList *self)
{
    gtk_adjustment_set_value(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(self->view)), 0);
}

void hoarder_long_list_set_up(HoarderLongList *self, const char *name, DescribeFunc describe,
                              gpointer owner)
{
    self->describe = describe;
    self->owner = owner;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->view), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
                                   -1);
}

static void finalize(GObject *object)
{
    HoarderLongList *self = HOARDER_LONG_LIST(object);
    g_hash_table_unref(self->bound);
    g_clear_pointer(&self->records, g_variant_unref);
    G_OBJECT_CLASS(hoarder_long_list_parent_class)->finalize(object);
}

static void hoarder_long_list_class_init(HoarderLongListClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_type_ensure(HOARDER_TYPE_SLOTS);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/widgets/long-list.ui");
    gtk_widget_class_bind_template_child(widget, HoarderLongList, view);
    gtk_widget_class_bind_template_child(widget, HoarderLongList, slots);
    gtk_widget_class_bind_template_callback(widget, on_setup);
    gtk_widget_class_bind_template_callback(widget, on_bind);
    gtk_widget_class_bind_template_callback(widget, on_unbind);
    gtk_widget_class_bind_template_callback(widget, on_activate);
}

static void hoarder_long_list_init(HoarderLongList *self)
{
    self->bound = g_hash_table_new(NULL, NULL);
    gtk_widget_init_template(GTK_WIDGET(self));
}
