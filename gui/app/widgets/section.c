#include "config.h"

#include "app/widgets/section.h"

#include <glib/gi18n.h>

#include "app/link/record.h"

#define FIRST_ROWS 20
#define MORE_ROWS 100

struct _HoarderSection {
    AdwPreferencesGroup parent;
    GtkListBox *list;
    GtkButton *more;
    GVariant *records;
    DescribeFunc describe;
    gpointer owner;
    gsize limit;
    gboolean is_reversed;
};

G_DEFINE_FINAL_TYPE(HoarderSection, hoarder_section, ADW_TYPE_PREFERENCES_GROUP)

static void show_row(HoarderSection *self, int position, GVariant *record)
{
    if (gtk_list_box_get_row_at_index(self->list, position) == NULL)
        gtk_list_box_append(self->list, hoarder_row_new(TRUE));
    GtkListBoxRow *item = gtk_list_box_get_row_at_index(self->list, position);
    HoarderRow *row = HOARDER_ROW(gtk_list_box_row_get_child(item));
    hoarder_row_show(row, self->describe, self->owner, record);
    gtk_list_box_row_set_activatable(item, hoarder_row_has_action(row));
}

static void show_rows(HoarderSection *self)
{
    gsize count = g_variant_n_children(self->records);
    gsize shown = MIN(count, self->limit);
    for (gsize i = 0; i < shown; i++) {
        g_autoptr(GVariant) record =
            g_variant_get_child_value(self->records, self->is_reversed ? count - 1 - i : i);
        show_row(self, (int)i, record);
    }
    GtkListBoxRow *surplus;
    while ((surplus = gtk_list_box_get_row_at_index(self->list, (int)shown)) != NULL)
        gtk_list_box_remove(self->list, GTK_WIDGET(surplus));

    g_autofree char *more = g_strdup_printf(_("Show More (%lu)"), (gulong)(count - shown));
    gtk_button_set_label(self->more, more);
    gtk_widget_set_visible(GTK_WIDGET(self->more), count > shown);
    gtk_widget_set_visible(GTK_WIDGET(self->list), count > 0);
    gtk_widget_set_visible(GTK_WIDGET(self), count > 0 || adw_preferences_group_get_header_suffix(
                                                              ADW_PREFERENCES_GROUP(self)) != NULL);
}

void hoarder_section_show(HoarderSection *self, GVariant *records, DescribeFunc describe,
                          gpointer owner)
{
    g_autoptr(GVariant) former = self->records;
    self->records = g_variant_ref_sink(records);
    self->describe = describe;
    self->owner = owner;
    show_rows(self);
}

void hoarder_section_show_key(HoarderSection *self, GVariant *record, const char *key,
                              DescribeFunc describe, gpointer owner)
{
    g_autoptr(GVariant) records = record_list(record, key);
    hoarder_section_show(self, records, describe, owner);
}

void hoarder_section_show_last_first(HoarderSection *self)
{
    self->is_reversed = TRUE;
}

static void on_more(HoarderSection *self)
{
    self->limit += MORE_ROWS;
    show_rows(self);
}

static void on_activated(HoarderSection *self, GtkListBoxRow *item)
{
    hoarder_row_activate(HOARDER_ROW(gtk_list_box_row_get_child(item)));
}

static void finalize(GObject *object)
{
    g_clear_pointer(&HOARDER_SECTION(object)->records, g_variant_unref);
    G_OBJECT_CLASS(hoarder_section_parent_class)->finalize(object);
}

static void hoarder_section_class_init(HoarderSectionClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/widgets/section.ui");
    gtk_widget_class_bind_template_child(widget, HoarderSection, list);
    gtk_widget_class_bind_template_child(widget, HoarderSection, more);
    gtk_widget_class_bind_template_callback(widget, on_more);
    gtk_widget_class_bind_template_callback(widget, on_activated);
}

static void hoarder_section_init(HoarderSection *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->limit = FIRST_ROWS;
}
