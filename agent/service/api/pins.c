#include "config.h"

#include "service/api/pins.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/pins.h"
#include "hoard/index/stored-delegates.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"
#include "service/fill/refresh.h"
#include "service/query/source-path.h"

static GVariant *describe_pins(Hoard *hoard, GStrv paths, GError **error)
{
    g_auto(GVariantBuilder) pins = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (; *paths != NULL; paths++) {
        g_auto(Transaction) transaction = transaction_begin(hoard);
        Readiness readiness = readiness_of(hoard, *paths);
        if (!commit_read(&transaction, error))
            return NULL;
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", *paths);
        put_count(&dict, "bytes", readiness.bytes);
        put_count(&dict, "hoarded_bytes", readiness.hoarded_bytes);
        put_flag(&dict, "ready", readiness.exists && readiness.absent_files == 0);
        g_variant_builder_add_value(&pins, g_variant_dict_end(&dict));
    }
    return g_variant_builder_end(&pins);
}

static GStrv to_source_paths(const PinsApi *api, const char *const *paths, GError **error)
{
    g_autoptr(GStrvBuilder) source_paths = g_strv_builder_new();
    for (; *paths != NULL; paths++) {
        g_autofree char *path = source_path_of(api->hoard, api->delegates, *paths, error);
        if (path == NULL)
            return NULL;
        g_strv_builder_add(source_paths, path);
    }
    return g_strv_builder_end(source_paths);
}

static gboolean store_pins(const PinsApi *api, GStrv paths, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(api->hoard);
    for (char **path = paths; *path != NULL; path++) {
        const char *below = NULL;
        Location *location = location_by_source_path(api->hoard, *path, &below);
        g_autoptr(Delegate) delegate = delegates_locate(api->delegates, *path);
        if (location != NULL)
            pins_add(location, *path);
        else if (delegate != NULL)
            stored_delegates_add_pin(api->hoard, delegate->id, *path);
    }
    return transaction_commit_durably(&transaction, error);
}

static gboolean pin(const PinsApi *api, GStrv paths, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    Progress progress = signals_progress(api->signals, cancellable);
    for (char **path = paths; *path != NULL; path++) {
        if (!refresh_path(api->hoard, api->delegates, *path, TRUE, &progress, error))
            return FALSE;
    }
    if (!store_pins(api, paths, error))
        return FALSE;
    for (char **path = paths; *path != NULL; path++)
        log_detail("pin", NULL, *path, "added");
    return filler_fetch_pins(api->filler, FALSE, error);
}

static gboolean on_pin(HoarderAgent *bus, GDBusMethodInvocation *call, const char *const *given,
                       const PinsApi *api)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) paths = to_source_paths(api, given, &error);
    GVariant *pins =
        paths != NULL && pin(api, paths, &error) ? describe_pins(api->hoard, paths, &error) : NULL;
    return reply(call, pins, error);
}

static gboolean check_pinned(const char *const *pins, const char *path, GError **error)
{
    if (g_strv_contains(pins, path))
        return TRUE;
    g_autofree char *shown = path_display(path);
    const char *cover = pins_find_cover(pins, path);
    if (cover == NULL)
        return fail(error, HOARDER_ERROR_NOT_FOUND, _("%s is not pinned."), shown);
    g_autofree char *shown_cover = path_display(cover);
    return fail(error, HOARDER_ERROR_NOT_FOUND,
                _("%s is kept by the pin on %s. Unpin that folder instead."), shown, shown_cover);
}

static GStrv read_pins(Hoard *hoard, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_auto(GStrv) pins = pins_list(hoard);
    return commit_read(&transaction, error) ? g_steal_pointer(&pins) : NULL;
}

static gboolean unpin(const PinsApi *api, GStrv paths, GError **error)
{
    g_auto(GStrv) pins = read_pins(api->hoard, error);
    if (pins == NULL)
        return FALSE;
    for (char **path = paths; *path != NULL; path++) {
        if (!check_pinned((const char *const *)pins, *path, error))
            return FALSE;
    }
    g_auto(Transaction) transaction = transaction_begin(api->hoard);
    for (char **path = paths; *path != NULL; path++)
        pins_remove(api->hoard, *path);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    for (char **path = paths; *path != NULL; path++)
        log_detail("pin", NULL, *path, "removed");
    return filler_fetch_pins(api->filler, TRUE, error);
}

static gboolean on_unpin(HoarderAgent *bus, GDBusMethodInvocation *call, const char *const *given,
                         const PinsApi *api)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) paths = to_source_paths(api, given, &error);
    if (paths != NULL)
        unpin(api, paths, &error);
    return reply(call, NULL, error);
}

static gboolean on_list_pins(HoarderAgent *bus, GDBusMethodInvocation *call, const PinsApi *api)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) paths = read_pins(api->hoard, &error);
    GVariant *pins = paths != NULL ? describe_pins(api->hoard, paths, &error) : NULL;
    return reply(call, pins, error);
}

void pins_api_add(Bus *bus, const PinsApi *api)
{
    static const BusMethod methods[] = {
        {"handle-pin", G_CALLBACK(on_pin)},
        {"handle-unpin", G_CALLBACK(on_unpin)},
        {"handle-list-pins", G_CALLBACK(on_list_pins)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
