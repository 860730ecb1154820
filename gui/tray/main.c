#include "config.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <locale.h>

#include "tray/actions.h"
#include "tray/item.h"
#include "tray/notifier.h"
#include "tray/sidebar.h"

#define CARRY_ON (-1)

typedef struct {
    HoarderClient *client;
    GActionGroup *actions;
    Item *item;
    Notifier *notifier;
    Sidebar *sidebar;
} Tray;

static gboolean on_signal(gpointer application)
{
    g_application_quit(application);
    return G_SOURCE_CONTINUE;
}

static void on_startup(GApplication *application, Tray *tray)
{
    GDBusConnection *bus = g_application_get_dbus_connection(application);
    if (bus == NULL)
        return;
    /* This also starts the agent, so one autostart entry serves both. */
    tray->client = hoarder_client_new();
    tray->actions = actions_new(tray->client);
    tray->notifier = notifier_new(bus, tray->client);
    tray->sidebar = sidebar_new(bus, tray->client, tray->actions);
    tray->item = item_new(bus, tray->client, tray->actions);
    g_unix_signal_add(SIGTERM, on_signal, application);
    g_unix_signal_add(SIGINT, on_signal, application);
    g_application_hold(application);
}

static void on_shutdown(GApplication *application, Tray *tray)
{
    g_clear_pointer(&tray->item, item_free);
    g_clear_pointer(&tray->sidebar, sidebar_free);
    g_clear_pointer(&tray->notifier, notifier_free);
    g_clear_object(&tray->actions);
    g_clear_object(&tray->client);
}

/* A second start finds the first instance, and ends. */
static int on_options(GApplication *application, GVariantDict *options)
{
    if (g_variant_dict_contains(options, "version")) {
        g_print("hoarder-tray %s\n", PACKAGE_VERSION);
        return EXIT_SUCCESS;
    }
    if (g_application_register(application, NULL, NULL) &&
        g_application_get_dbus_connection(application) != NULL)
        return g_application_get_is_remote(application) ? EXIT_SUCCESS : CARRY_ON;
    g_printerr("%s\n", _("There is no D-Bus session bus. Open Hoarder from a desktop session."));
    return EXIT_FAILURE;
}

/* GApplication insists on a handler. */
static void on_activate(GApplication *application)
{
}

int main(int argc, char **argv)
{
    (void)setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);

    Tray tray = {0};
    g_autoptr(GApplication) application =
        g_application_new(APP_ID ".Tray", G_APPLICATION_DEFAULT_FLAGS);
    g_application_add_main_option(application, "version", 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_NONE,
                                  _("Show the version"), NULL);
    g_signal_connect(application, "handle-local-options", G_CALLBACK(on_options), NULL);
    g_signal_connect(application, "startup", G_CALLBACK(on_startup), &tray);
    g_signal_connect(application, "activate", G_CALLBACK(on_activate), NULL);
    g_signal_connect(application, "shutdown", G_CALLBACK(on_shutdown), &tray);
    return g_application_run(application, argc, argv);
}
