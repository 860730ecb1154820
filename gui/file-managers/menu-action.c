/*
 * Usage: hoarder-menu-action keep|release|miss PATH…
 * Does what an item in a file manager's menu asks for, and tells the outcome in a notification.
 */
#include "config.h"

#include <glib/gi18n.h>
#include <libnotify/notify.h>
#include <locale.h>

#define EXIT_USAGE 2
#define NO_TIME_OUT G_MAXINT

/* A menu cannot ask, so it reports the middle one: the work goes on, around the gap. */
#define MISS_SEVERITY 2

static void tell(const char *summary, const char *body)
{
    g_printerr("%s: %s\n", summary, body);
    g_autofree char *markup = g_markup_escape_text(body, -1);
    notify_init("Hoarder");
    NotifyNotification *notification = notify_notification_new(summary, markup, APP_ID);
    notify_notification_set_hint(notification, "desktop-entry", g_variant_new_string(APP_ID));
    notify_notification_show(notification, NULL);
    g_object_unref(notification);
}

/* Tells of a failure under the heading `failure`, and then returns NULL. */
static GVariant *call(const char *method, GVariant *parameters, const char *failure)
{
    g_autoptr(GVariant) arguments = g_variant_ref_sink(parameters);
    g_autoptr(GError) error = NULL;
    g_autoptr(GDBusConnection) bus = g_bus_get_sync(G_BUS_TYPE_SESSION, NULL, &error);
    GVariant *reply =
        bus == NULL
            ? NULL
            : g_dbus_connection_call_sync(bus, AGENT_BUS_NAME, AGENT_OBJECT_PATH, AGENT_BUS_NAME,
                                          method, arguments, NULL, 0, NO_TIME_OUT, NULL, &error);
    if (reply == NULL) {
        g_dbus_error_strip_remote_error(error);
        tell(failure, error->domain == G_DBUS_ERROR
                          ? _("Hoarder is not running. “hoarder doctor” says why.")
                          : error->message);
    }
    return reply;
}

static gboolean keep(char **paths)
{
    g_autoptr(GVariant) reply =
        call("Pin", g_variant_new("(^aay)", paths), _("Cannot keep this offline"));
    if (reply == NULL)
        return FALSE;
    g_autoptr(GVariant) pins = g_variant_get_child_value(reply, 0);
    gboolean is_all_ready = TRUE;
    for (gsize i = 0; i < g_variant_n_children(pins); i++) {
        g_autoptr(GVariant) pin = g_variant_get_child_value(pins, i);
        gboolean is_ready = FALSE;
        is_all_ready &= g_variant_lookup(pin, "ready", "b", &is_ready) && is_ready;
    }
    if (is_all_ready)
        tell(_("Kept offline"), _("It is on this computer now."));
    else
        tell(_("Not on this computer yet"), _("It is fetched as soon as its source allows."));
    return TRUE;
}

static gboolean release(char **paths)
{
    g_autoptr(GVariant) reply =
        call("Unpin", g_variant_new("(^aay)", paths), _("Cannot stop keeping this offline"));
    return reply != NULL;
}

static gboolean miss(char **paths)
{
    for (; *paths != NULL; paths++) {
        g_autoptr(GVariant) reply =
            call("ReportMiss", g_variant_new("(^ayu)", *paths, MISS_SEVERITY),
                 _("Cannot report this as missing"));
        if (reply == NULL)
            return FALSE;
    }
    tell(_("Reported as missing"),
         _("It and its project are hoarded as soon as their source is in reach."));
    return TRUE;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        gboolean (*run)(char **paths);
    } actions[] = {{"keep", keep}, {"release", release}, {"miss", miss}};

    (void)setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
    for (gsize i = 0; argc > 2 && i < G_N_ELEMENTS(actions); i++) {
        if (g_str_equal(argv[1], actions[i].name))
            return actions[i].run(argv + 2) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    g_printerr("%s\n", _("Usage: hoarder-menu-action keep|release|miss PATH…"));
    return EXIT_USAGE;
}
