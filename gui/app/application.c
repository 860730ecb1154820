#include "config.h"

#include "app/application.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/widgets/screen-reader.h"
#include "app/window.h"

#define EXIT_WRONG_USAGE 2
#define CARRY_ON (-1)

struct _HoarderApplication {
    AdwApplication parent;
    HoarderClient *client;
    HoarderWindow *window; /* weak */
};

G_DEFINE_FINAL_TYPE(HoarderApplication, hoarder_application, ADW_TYPE_APPLICATION)

static void show_about(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    adw_show_about_window(gtk_application_get_active_window(application), "application-name",
                          _("Hoarder"), "application-icon", APP_ID, "version", PACKAGE_VERSION,
                          "comments",
                          _("Hoarder learns which remote files you use together, and keeps those "
                            "that you will need on this computer. It builds on SEER, by Kuenning "
                            "and Popek."),
                          "license-type", GTK_LICENSE_MIT_X11,
                          /* Translators: who made the translation. */
                          "translator-credits", _("translator-credits"), NULL);
}

static void quit(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    g_application_quit(application);
}

static void run_command(GSimpleAction *action, GVariant *command, gpointer application)
{
    if (hoarder_client_get_status(HOARDER_APPLICATION(application)->client) != NULL)
        command_execute(HOARDER_APPLICATION(application)->client, command);
}

static void on_opened(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GError) error = NULL;
    if (!g_app_info_launch_default_for_uri_finish(result, &error))
        command_complain(_("Could Not Open"), error->message);
}

static void open_path(GSimpleAction *action, GVariant *path, gpointer application)
{
    g_autoptr(GFile) file = g_file_new_for_path(g_variant_get_bytestring(path));
    g_autofree char *uri = g_file_get_uri(file);
    g_autoptr(GdkAppLaunchContext) context =
        gdk_display_get_app_launch_context(gdk_display_get_default());
    g_app_info_launch_default_for_uri_async(uri, G_APP_LAUNCH_CONTEXT(context), NULL, on_opened,
                                            NULL);
}

/* It starts at login, which on the day of installing has not come yet. */
static void start_tray(GApplication *application)
{
    GDBusConnection *bus = g_application_get_dbus_connection(application);
    if (bus != NULL)
        g_dbus_connection_call(bus, APP_ID ".Tray", "/", "org.freedesktop.DBus.Peer", "Ping", NULL,
                               NULL, G_DBUS_CALL_FLAGS_NONE, -1, NULL, NULL, NULL);
}

static void startup(GApplication *application)
{
    static const GActionEntry ACTIONS[] = {{"about", show_about},
                                           {"quit", quit},
                                           {"run", run_command, "a{sv}"},
                                           {"open", open_path, "ay"}};
    /* gtk/help-overlay.ui lists them for the user. */
    static const char *const SHORTCUTS[][2] = {
        {"app.quit", "<Control>q"},
        {"window.close", "<Control>w"},
        {"win.prepare", "<Control>g"},
        {"win.report-miss(b'')", "<Control>m"},
        {"win.sync", "<Control>r"},
        {"win.search", "<Control>f"},
        {"win.pin-files", "<Control>o"},
        {"win.pin-folders", "<Control><Shift>o"},
        {"win.preferences", "<Control>comma"},
        {"win.page::overview", "<Alt>1"},
        {"win.page::projects", "<Alt>2"},
        {"win.page::pins", "<Alt>3"},
        {"win.page::activity", "<Alt>4"},
        {"win.page::insights", "<Alt>5"},
    };
    G_APPLICATION_CLASS(hoarder_application_parent_class)->startup(application);
    g_action_map_add_action_entries(G_ACTION_MAP(application), ACTIONS, G_N_ELEMENTS(ACTIONS),
                                    application);
    for (gsize i = 0; i < G_N_ELEMENTS(SHORTCUTS); i++)
        gtk_application_set_accels_for_action(GTK_APPLICATION(application), SHORTCUTS[i][0],
                                              (const char *[]){SHORTCUTS[i][1], NULL});
    gtk_window_set_default_icon_name(APP_ID);
    screen_reader_mend();
    start_tray(application);
    HOARDER_APPLICATION(application)->client = hoarder_client_new();
}

static void activate(GApplication *application)
{
    HoarderApplication *self = HOARDER_APPLICATION(application);
    if (self->window == NULL)
        g_set_weak_pointer(&self->window, hoarder_window_new(GTK_APPLICATION(self), self->client));
    gtk_window_present(GTK_WINDOW(self->window));
}

static int check_options(GApplication *application, GVariantDict *options)
{
    const char *page = NULL;
    if (g_variant_dict_contains(options, "version")) {
        g_print("hoarder-gui %s\n", PACKAGE_VERSION);
        return EXIT_SUCCESS;
    }
    if (!g_variant_dict_lookup(options, "page", "&s", &page) || hoarder_window_has_page(page))
        return CARRY_ON;
    g_printerr(_("There is no page called “%s”. “hoarder-gui --help” lists them.\n"), page);
    return EXIT_WRONG_USAGE;
}

/* Runs in the first instance, whichever process was given the options. */
static int obey(GApplication *application, GApplicationCommandLine *line)
{
    GVariantDict *options = g_application_command_line_get_options_dict(line);
    const char *value = NULL;
    g_application_activate(application);
    HoarderWindow *window = HOARDER_APPLICATION(application)->window;
    if (g_variant_dict_contains(options, "going-offline")) {
        hoarder_window_request(window, "prepare", NULL);
    } else if (g_variant_dict_lookup(options, "report-miss", "^&ay", &value)) {
        g_autoptr(GFile) file = g_application_command_line_create_file_for_arg(line, value);
        const char *path = *value != '\0' ? g_file_peek_path(file) : NULL;
        hoarder_window_request(window, "report-miss",
                               g_variant_new_bytestring(path != NULL ? path : ""));
    } else if (g_variant_dict_lookup(options, "page", "&s", &value)) {
        hoarder_window_request(window, "page", g_variant_new_string(value));
    }
    return EXIT_SUCCESS;
}

/* GApplication has no options whose value may be left out, so this supplies an empty one. */
static gboolean local_command_line(GApplication *application, char ***arguments, int *status)
{
    for (char **word = *arguments; *word != NULL; word++) {
        if (g_str_equal(*word, "--report-miss") && (word[1] == NULL || word[1][0] == '-')) {
            g_free(*word);
            *word = g_strdup("--report-miss=");
        }
    }
    return G_APPLICATION_CLASS(hoarder_application_parent_class)
        ->local_command_line(application, arguments, status);
}

static void finalize(GObject *object)
{
    g_clear_weak_pointer(&HOARDER_APPLICATION(object)->window);
    g_clear_object(&HOARDER_APPLICATION(object)->client);
    G_OBJECT_CLASS(hoarder_application_parent_class)->finalize(object);
}

static void hoarder_application_class_init(HoarderApplicationClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    G_APPLICATION_CLASS(class)->startup = startup;
    G_APPLICATION_CLASS(class)->activate = activate;
    G_APPLICATION_CLASS(class)->local_command_line = local_command_line;
    G_APPLICATION_CLASS(class)->handle_local_options = check_options;
    G_APPLICATION_CLASS(class)->command_line = obey;
}

static void hoarder_application_init(HoarderApplication *self)
{
    static const GOptionEntry OPTIONS[] = {
        {"going-offline", 0, 0, G_OPTION_ARG_NONE, NULL, N_("Fill the hoard now")},
        {"report-miss", 0, 0, G_OPTION_ARG_FILENAME, NULL,
         N_("Report a missing file; the path may be left out"), N_("PATH")},
        {"page", 0, 0, G_OPTION_ARG_STRING, NULL,
         /* Translators: the five names stay in English. */
         N_("Show overview, projects, pins, activity or insights"), N_("NAME")},
        {"version", 0, 0, G_OPTION_ARG_NONE, NULL, N_("Show the version")},
        {NULL},
    };
    g_application_add_main_option_entries(G_APPLICATION(self), OPTIONS);
}

HoarderApplication *hoarder_application_new(void)
{
    return g_object_new(HOARDER_TYPE_APPLICATION, "application-id", APP_ID, "flags",
                        G_APPLICATION_HANDLES_COMMAND_LINE, NULL);
}
