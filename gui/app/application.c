#include "config.h"

#include "app/application.h"

#include <glib/gi18n.h>

#include "app/window.h"

struct _HoarderApplication {
    AdwApplication parent;
};

G_DEFINE_FINAL_TYPE(HoarderApplication, hoarder_application, ADW_TYPE_APPLICATION)

static void show_about(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    adw_show_about_window(gtk_application_get_active_window(application), "application-name",
                          _("Hoarder"), "application-icon", APP_ID, "version", PACKAGE_VERSION,
                          "comments",
                          _("Keep the remote files that you will need on this computer"),
                          "license-type", GTK_LICENSE_MIT_X11, NULL);
}

static void quit(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    g_application_quit(application);
}

static void set_shortcut(GApplication *application, const char *action, const char *keys)
{
    gtk_application_set_accels_for_action(GTK_APPLICATION(application), action,
                                          (const char *[]){keys, NULL});
}

static void startup(GApplication *application)
{
    static const GActionEntry actions[] = {{"about", show_about}, {"quit", quit}};
    G_APPLICATION_CLASS(hoarder_application_parent_class)->startup(application);
    g_action_map_add_action_entries(G_ACTION_MAP(application), actions, G_N_ELEMENTS(actions),
                                    application);
    set_shortcut(application, "app.quit", "<Control>q");
    set_shortcut(application, "window.close", "<Control>w");
    set_shortcut(application, "win.prepare", "<Control>g");
    gtk_window_set_default_icon_name(APP_ID);
}

static void activate(GApplication *application)
{
    GtkWindow *window = gtk_application_get_active_window(GTK_APPLICATION(application));
    if (window == NULL)
        window = GTK_WINDOW(hoarder_window_new(GTK_APPLICATION(application)));
    gtk_window_present(window);
}

static void hoarder_application_class_init(HoarderApplicationClass *class)
{
    G_APPLICATION_CLASS(class)->startup = startup;
    G_APPLICATION_CLASS(class)->activate = activate;
}

static void hoarder_application_init(HoarderApplication *self)
{
}

HoarderApplication *hoarder_application_new(void)
{
    return g_object_new(HOARDER_TYPE_APPLICATION, "application-id", APP_ID, NULL);
}
