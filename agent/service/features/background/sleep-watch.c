#include "config.h"

#include "service/features/background/sleep-watch.h"

#include <gio/gunixfdlist.h>
#include <glib/gi18n.h>

#define LOGIND "org.freedesktop.login1"

struct SleepWatch {
    SleepFunc func;
    gpointer user_data;
    GCancellable *cancellable;
    GDBusProxy *logind;
    GUnixFDList *delay; /* logind waits while its descriptor is open */
    gboolean is_asleep;
};

static void on_delay_granted(GObject *logind, GAsyncResult *result, gpointer data)
{
    g_autoptr(GUnixFDList) delay = NULL;
    g_autoptr(GVariant) answer =
        g_dbus_proxy_call_with_unix_fd_list_finish(G_DBUS_PROXY(logind), &delay, result, NULL);
    SleepWatch *watch = data;
    if (answer != NULL && !watch->is_asleep)
        g_set_object(&watch->delay, delay);
}

static void set_asleep(SleepWatch *watch, gboolean is_asleep)
{
    if (watch->is_asleep != is_asleep)
        watch->func(is_asleep, watch->user_data);
    watch->is_asleep = is_asleep;
    if (is_asleep) {
        g_clear_object(&watch->delay);
        return;
    }
    GVariant *request =
        g_variant_new("(ssss)", "sleep", "Hoarder", _("Stopping transfers"), "delay");
    g_dbus_proxy_call_with_unix_fd_list(watch->logind, "Inhibit", request, G_DBUS_CALL_FLAGS_NONE,
                                        -1, NULL, watch->cancellable, on_delay_granted, watch);
}

static void on_signal(SleepWatch *watch, const char *sender, const char *name, GVariant *arguments)
{
    gboolean is_asleep = FALSE;
    if (!g_variant_is_of_type(arguments, G_VARIANT_TYPE("(b)")))
        return;
    g_variant_get(arguments, "(b)", &is_asleep);
    set_asleep(watch, is_asleep);
}

/* A logind that has restarted would never announce the resume. */
static void wake(SleepWatch *watch)
{
    set_asleep(watch, FALSE);
}

static void on_proxy_ready(GObject *source, GAsyncResult *result, gpointer data)
{
    GDBusProxy *logind = g_dbus_proxy_new_for_bus_finish(result, NULL);
    if (logind == NULL)
        return;
    SleepWatch *watch = data;
    watch->logind = logind;
    g_signal_connect_swapped(logind, "g-signal::PrepareForSleep", G_CALLBACK(on_signal), watch);
    g_signal_connect_swapped(logind, "notify::g-name-owner", G_CALLBACK(wake), watch);
    wake(watch);
}

SleepWatch *sleep_watch_new(SleepFunc func, gpointer user_data)
{
    SleepWatch *watch = g_new0(SleepWatch, 1);
    watch->func = func;
    watch->user_data = user_data;
    watch->cancellable = g_cancellable_new();
    g_dbus_proxy_new_for_bus(G_BUS_TYPE_SYSTEM,
                             G_DBUS_PROXY_FLAGS_DO_NOT_LOAD_PROPERTIES |
                                 G_DBUS_PROXY_FLAGS_DO_NOT_AUTO_START,
                             NULL, LOGIND, "/org/freedesktop/login1", LOGIND ".Manager",
                             watch->cancellable, on_proxy_ready, watch);
    return watch;
}

void sleep_watch_free(SleepWatch *watch)
{
    g_cancellable_cancel(watch->cancellable);
    g_object_unref(watch->cancellable);
    if (watch->logind != NULL)
        g_signal_handlers_disconnect_by_data(watch->logind, watch);
    g_clear_object(&watch->logind);
    g_clear_object(&watch->delay);
    g_free(watch);
}
