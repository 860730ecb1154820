#include "config.h"

#include "service/api/misses.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "hoard/index/miss-list.h"
#include "hoard/index/misses.h"
#include "hoard/index/pins.h"
#include "hoard/index/stored-delegates.h"
#include "hoard/top/runtime.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"
#include "service/core/user-path.h"
#include "service/features/trips/stats.h"
#include "service/fill/refresh.h"
#include "service/query/source-path.h"

static gboolean is_in_reach(const MissesApi *api, const char *path)
{
    g_autoptr(Delegate) delegate = delegates_locate(api->delegates, path);
    if (delegate != NULL)
        return delegates_are_usable(api->delegates) && !delegate_has_problem(delegate);
    g_autofree char *same_path = NULL;
    g_autoptr(Location) location = user_path_locate(api->core->hoard, path, &same_path, NULL);
    return location != NULL && runtime_is_connected(location);
}

static gboolean store_miss(const MissesApi *api, const char *path, int severity, GError **error)
{
    Hoard *hoard = api->core->hoard;
    gint64 now = g_get_real_time() / G_TIME_SPAN_SECOND;
    g_autoptr(Delegate) delegate = delegates_locate(api->delegates, path);
    const char *below = NULL;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Location *location = location_by_source_path(hoard, path, &below);
    if (location != NULL)
        misses_add(location, path, now, severity);
    else if (delegate != NULL)
        stored_delegates_add_miss(hoard, delegate->id, path, now, severity);
    return transaction_commit_durably(&transaction, error);
}

static gboolean look_for(const MissesApi *api, const char *path, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    Progress progress = signals_progress(api->core->signals, cancellable);
    return refresh_path(api->core->hoard, api->delegates, path, FALSE, &progress, error);
}

static gboolean report_miss(const MissesApi *api, const char *given, guint severity, GError **error)
{
    if (severity > MISS_MILDEST_SEVERITY)
        return fail(error, HOARDER_ERROR_INVALID, _("A severity is a number from 0 to %d."),
                    MISS_MILDEST_SEVERITY);
    g_autofree char *path = source_path_of(api->core->hoard, api->delegates, given, error);
    if (path == NULL)
        return FALSE;
    /* Offline, the file may be one that was made since the index last saw the source. */
    g_autoptr(GError) absence = NULL;
    if (!look_for(api, path, &absence) && is_in_reach(api, path)) {
        g_propagate_error(error, g_steal_pointer(&absence));
        return FALSE;
    }
    if (!store_miss(api, path, (int)severity, error))
        return FALSE;
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    Progress progress = signals_progress(api->core->signals, cancellable);
    return filler_fetch_awaited(api->filler, &progress, error);
}

static gboolean on_report_miss(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                               guint severity, const MissesApi *api)
{
    g_autoptr(GError) error = NULL;
    core_catch_up(api->core);
    report_miss(api, path, severity, &error);
    return reply(call, NULL, error);
}

static GVariant *describe_misses(Hoard *hoard, GError **error)
{
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GArray) misses = miss_list_read(hoard);
    for (guint i = 0; i < misses->len; i++) {
        const Miss *miss = &g_array_index(misses, Miss, i);
        Readiness readiness = readiness_of(hoard, miss->path);
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", miss->path);
        put_time(&dict, "time", miss->time);
        put_flag(&dict, "automatic", miss->severity == MISS_AUTOMATIC);
        put_flag(&dict, "hoarded", readiness.exists && readiness.absent_files == 0);
        if (miss->severity != MISS_AUTOMATIC)
            g_variant_dict_insert(&dict, "severity", "u", (guint32)miss->severity);
        g_variant_builder_add_value(&described, g_variant_dict_end(&dict));
    }
    return commit_read(&transaction, error) ? g_variant_builder_end(&described) : NULL;
}

static gboolean on_list_misses(HoarderAgent *bus, GDBusMethodInvocation *call, const MissesApi *api)
{
    g_autoptr(GError) error = NULL;
    core_catch_up(api->core);
    GVariant *misses = describe_misses(api->core->hoard, &error);
    return reply(call, misses, error);
}

static gboolean on_get_stats(HoarderAgent *bus, GDBusMethodInvocation *call, const MissesApi *api)
{
    g_autoptr(GError) error = NULL;
    core_catch_up(api->core);
    GVariant *stats = stats_describe(api->core->hoard, api->trip_recorder, &error);
    return reply(call, stats, error);
}

void misses_api_add(Bus *bus, const MissesApi *api)
{
    static const BusMethod methods[] = {
        {"handle-report-miss", G_CALLBACK(on_report_miss)},
        {"handle-list-misses", G_CALLBACK(on_list_misses)},
        {"handle-get-stats", G_CALLBACK(on_get_stats)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
