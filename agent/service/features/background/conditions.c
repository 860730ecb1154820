#include "service/features/background/conditions.h"

#define UPOWER "org.freedesktop.UPower"
#define UPOWER_PATH "/org/freedesktop/UPower"
#define LOW_PERCENTAGE 20.0

struct Conditions {
    RestrictionFunc func;
    gpointer user_data;
    GCancellable *cancellable;
    GNetworkMonitor *network;
    GPtrArray *proxies; /* UPower and its summary of all batteries, as far as they exist */
    guint awaited_proxies;
};

static GVariant *get_property(Conditions *conditions, const char *name, const GVariantType *type)
{
    for (guint i = 0; i < conditions->proxies->len; i++) {
        g_autoptr(GVariant) value =
            g_dbus_proxy_get_cached_property(conditions->proxies->pdata[i], name);
        if (value != NULL && g_variant_is_of_type(value, type))
            return g_steal_pointer(&value);
    }
    return NULL;
}

static Restriction find_restriction(Conditions *conditions)
{
    if (g_network_monitor_get_network_metered(conditions->network))
        return RESTRICTION_METERED;
    g_autoptr(GVariant) on_battery = get_property(conditions, "OnBattery", G_VARIANT_TYPE_BOOLEAN);
    if (on_battery == NULL || !g_variant_get_boolean(on_battery))
        return RESTRICTION_NONE;
    g_autoptr(GVariant) charge = get_property(conditions, "Percentage", G_VARIANT_TYPE_DOUBLE);
    return charge != NULL && g_variant_get_double(charge) <= LOW_PERCENTAGE
               ? RESTRICTION_LOW_BATTERY
               : RESTRICTION_BATTERY;
}

static void report(Conditions *conditions)
{
    if (conditions->awaited_proxies == 0)
        conditions->func(find_restriction(conditions), conditions->user_data);
}

static void on_proxy_ready(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GError) error = NULL;
    GDBusProxy *proxy = g_dbus_proxy_new_for_bus_finish(result, &error);
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    Conditions *conditions = data;
    if (proxy != NULL) {
        g_ptr_array_add(conditions->proxies, proxy);
        g_signal_connect_swapped(proxy, "g-properties-changed", G_CALLBACK(report), conditions);
    }
    conditions->awaited_proxies--;
    report(conditions);
}

static void follow(Conditions *conditions, const char *path, const char *interface)
{
    conditions->awaited_proxies++;
    g_dbus_proxy_new_for_bus(G_BUS_TYPE_SYSTEM, G_DBUS_PROXY_FLAGS_DO_NOT_CONNECT_SIGNALS, NULL,
                             UPOWER, path, interface, conditions->cancellable, on_proxy_ready,
                             conditions);
}

Conditions *conditions_new(RestrictionFunc func, gpointer user_data)
{
    Conditions *conditions = g_new0(Conditions, 1);
    conditions->func = func;
    conditions->user_data = user_data;
    conditions->cancellable = g_cancellable_new();
    conditions->proxies = g_ptr_array_new_with_free_func(g_object_unref);
    conditions->network = g_network_monitor_get_default();
    g_signal_connect_swapped(conditions->network, "notify::network-metered", G_CALLBACK(report),
                             conditions);
    follow(conditions, UPOWER_PATH, UPOWER);
    follow(conditions, UPOWER_PATH "/devices/DisplayDevice", UPOWER ".Device");
    return conditions;
}

void conditions_free(Conditions *conditions)
{
    g_cancellable_cancel(conditions->cancellable);
    g_object_unref(conditions->cancellable);
    g_signal_handlers_disconnect_by_data(conditions->network, conditions);
    for (guint i = 0; i < conditions->proxies->len; i++)
        g_signal_handlers_disconnect_by_data(conditions->proxies->pdata[i], conditions);
    g_ptr_array_unref(conditions->proxies);
    g_free(conditions);
}
