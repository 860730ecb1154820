#include "app/widgets/screen-reader.h"

#include <gtk/gtk.h>

#define HIDDEN_HERE "hoarder-hidden"

static void set_hidden(GtkWidget *widget, gboolean is_hidden)
{
    g_object_set_data(G_OBJECT(widget), HIDDEN_HERE, is_hidden ? widget : NULL);
    gtk_accessible_update_state(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_STATE_HIDDEN, is_hidden, -1);
}

static gboolean on_map(GSignalInvocationHint *hint, guint count, const GValue *values,
                       gpointer data)
{
    GtkWidget *widget = g_value_get_object(values);
    if (g_object_get_data(G_OBJECT(widget), HIDDEN_HERE) != NULL)
        set_hidden(widget, FALSE);
    /* It would be read as "_Done Done". */
    if (GTK_IS_BUTTON(widget) && gtk_button_get_label(GTK_BUTTON(widget)) != NULL)
        gtk_accessible_reset_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL);
    return TRUE;
}

/* The pages of a stack that are out of sight would still be read. */
static gboolean on_unmap(GSignalInvocationHint *hint, guint count, const GValue *values,
                         gpointer data)
{
    GtkWidget *widget = g_value_get_object(values);
    if (!gtk_widget_get_child_visible(widget))
        set_hidden(widget, TRUE);
    return TRUE;
}

void screen_reader_mend(void)
{
    g_autoptr(GTypeClass) widgets = g_type_class_ref(GTK_TYPE_WIDGET);
    g_signal_add_emission_hook(g_signal_lookup("map", GTK_TYPE_WIDGET), 0, on_map, NULL, NULL);
    g_signal_add_emission_hook(g_signal_lookup("unmap", GTK_TYPE_WIDGET), 0, on_unmap, NULL, NULL);
}
