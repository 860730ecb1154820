#include "service/api/state.h"

#include "service/core/settings.h"
#include "service/fill/refresh.h"

static gboolean on_get_status(HoarderAgent *bus, GDBusMethodInvocation *call, const StateApi *api)
{
    g_autoptr(GError) error = NULL;
    observer_flush(api->core->observer);
    GVariant *status = status_describe(api->status, &error);
    return reply(call, status, error);
}

static gboolean on_set_offline(HoarderAgent *bus, GDBusMethodInvocation *call, gboolean is_offline,
                               const StateApi *api)
{
    g_autoptr(GError) error = NULL;
    GVariant *status = offline_choose(api->core->offline, is_offline, &error)
                           ? status_describe(api->status, &error)
                           : NULL;
    return reply(call, status, error);
}

static gboolean on_set_setting(HoarderAgent *bus, GDBusMethodInvocation *call, const char *key,
                               GVariant *boxed, const StateApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) value = g_variant_get_variant(boxed);
    if (settings_change(api->core->hoard, key, value, &error))
        background_note_settings_changed(api->background);
    return reply(call, NULL, error);
}

static gboolean sync_all(const StateApi *api, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    Progress progress = signals_progress(api->core->signals, cancellable);
    if (!refresh_all(api->core->hoard, api->delegates, &progress, error))
        return FALSE;
    core_catch_up(api->core);
    path_queue_flush(api->streamed_files);
    return filler_fetch_awaited(api->filler, &progress, error);
}

static gboolean on_sync(HoarderAgent *bus, GDBusMethodInvocation *call, const StateApi *api)
{
    g_autoptr(GError) error = NULL;
    GVariant *status = sync_all(api, &error) ? status_describe(api->status, &error) : NULL;
    return reply(call, status, error);
}

void state_api_add(Bus *bus, const StateApi *api)
{
    static const BusMethod methods[] = {
        {"handle-get-status", G_CALLBACK(on_get_status)},
        {"handle-set-offline", G_CALLBACK(on_set_offline)},
        {"handle-set-setting", G_CALLBACK(on_set_setting)},
        {"handle-sync", G_CALLBACK(on_sync)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
