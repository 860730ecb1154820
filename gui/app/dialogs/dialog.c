#include "app/dialogs/dialog.h"

#define NARROWEST 360

void dialog_present(gpointer dialog, GtkWindow *parent)
{
    int width = 0;
    int height = 0;
    int room = gtk_widget_get_width(GTK_WIDGET(parent));
    gtk_window_get_default_size(dialog, &width, &height);
    gtk_window_set_default_size(dialog, room > 0 ? MIN(width, MAX(room, NARROWEST)) : width,
                                height);
    g_object_set(dialog, "application", gtk_window_get_application(parent), "transient-for", parent,
                 "modal", TRUE, "destroy-with-parent", TRUE, NULL);

    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                          gtk_named_action_new("window.close")));
    gtk_widget_add_controller(dialog, keys);
    gtk_window_present(dialog);
}
