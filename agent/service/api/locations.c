#include "service/api/locations.h"

static gboolean on_add_location(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                                const char *source, const char *view, const LocationsApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    Progress progress = signals_progress(api->signals, cancellable);
    g_autoptr(Location) location =
        setup_add_location(api->setup, name, source, view, &progress, &error);
    GVariant *described =
        location != NULL ? status_describe_location(api->status, location, &error) : NULL;
    return reply(call, described, error);
}

static gboolean on_add_delegate(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                                const char *folder, GVariant *options, const LocationsApi *api)
{
    const char *tool = "";
    const char *command = "";
    g_variant_lookup(options, "tool", "&s", &tool);
    g_variant_lookup(options, "command", "^&ay", &command);
    g_autoptr(GError) error = NULL;
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    Progress progress = signals_progress(api->signals, cancellable);
    g_autoptr(Delegate) delegate =
        setup_add_delegate(api->setup, name, folder, tool, command, &progress, &error);
    return reply(call, delegate != NULL ? delegate_describe(delegate, FALSE) : NULL, error);
}

static gboolean on_remove_location(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                                   const LocationsApi *api)
{
    g_autoptr(GError) error = NULL;
    setup_remove(api->setup, name, &error);
    return reply(call, NULL, error);
}

static gboolean on_watch(HoarderAgent *bus, GDBusMethodInvocation *call, const char *folder,
                         const LocationsApi *api)
{
    g_autoptr(GError) error = NULL;
    setup_watch(api->setup, folder, &error);
    return reply(call, NULL, error);
}

static gboolean on_unwatch(HoarderAgent *bus, GDBusMethodInvocation *call, const char *folder,
                           const LocationsApi *api)
{
    g_autoptr(GError) error = NULL;
    setup_unwatch(api->setup, folder, &error);
    return reply(call, NULL, error);
}

void locations_api_add(Bus *bus, const LocationsApi *api)
{
    static const BusMethod methods[] = {
        {"handle-add-location", G_CALLBACK(on_add_location)},
        {"handle-add-delegate", G_CALLBACK(on_add_delegate)},
        {"handle-remove-location", G_CALLBACK(on_remove_location)},
        {"handle-watch", G_CALLBACK(on_watch)},
        {"handle-unwatch", G_CALLBACK(on_unwatch)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
