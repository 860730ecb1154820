#include "config.h"

#include "service/api/history.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "service/features/history/export.h"
#include "service/features/history/import.h"
#include "service/features/history/insights.h"

/* A pipe could keep the call, and so the agent's exit, waiting for ever. */
static gboolean check_file(const char *path, GError **error)
{
    g_autofree char *shown = path_display(path);
    return (*path == '/' && g_file_test(path, G_FILE_TEST_IS_REGULAR)) ||
           fail(error, HOARDER_ERROR_INVALID, _("%s is not the full path of a regular file."),
                shown);
}

static gboolean on_export_history(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                                  gboolean hashes_names, const HistoryApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    if (check_file(path, &error))
        export_history(api->core, path, hashes_names, cancellable, &error);
    return reply(call, NULL, error);
}

static gboolean on_import(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                          GVariant *options, const HistoryApi *api)
{
    g_autoptr(GError) error = NULL;
    const char *format = NULL;
    g_variant_lookup(options, "format", "&s", &format);
    GVariant *result = check_file(path, &error)
                           ? import_trace(api->core, api->privacy, path, format, &error)
                           : NULL;
    return reply(call, result, error);
}

static gboolean on_get_insights(HoarderAgent *bus, GDBusMethodInvocation *call,
                                const HistoryApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GCancellable) cancellable = filler_cancellable(api->filler);
    GVariant *insights = insights_describe(api->core, cancellable, &error);
    return reply(call, insights, error);
}

void history_api_add(Bus *bus, const HistoryApi *api)
{
    static const BusMethod methods[] = {
        {"handle-export-history", G_CALLBACK(on_export_history)},
        {"handle-import", G_CALLBACK(on_import)},
        {"handle-get-insights", G_CALLBACK(on_get_insights)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
