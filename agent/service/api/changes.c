#include "config.h"

#include "service/api/changes.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/ops/resolve.h"
#include "hoard/top/runtime.h"
#include "service/core/user-path.h"
#include "service/query/changes.h"

static gboolean on_list_changes(HoarderAgent *bus, GDBusMethodInvocation *call,
                                const ChangesApi *api)
{
    g_autoptr(GError) error = NULL;
    GVariant *changes = changes_describe(api->hoard, &error);
    return reply(call, changes, error);
}

static gboolean on_list_conflicts(HoarderAgent *bus, GDBusMethodInvocation *call,
                                  const ChangesApi *api)
{
    g_autoptr(GError) error = NULL;
    GVariant *conflicts = changes_describe_conflicts(api->hoard, &error);
    return reply(call, conflicts, error);
}

static gboolean resolve(Hoard *hoard, const char *given, const char *choice, GError **error)
{
    static const char *const choices[] = {
        [KEEP_MINE] = "mine", [KEEP_THEIRS] = "theirs", [KEEP_BOTH] = "both"};
    ConflictKeep keep = 0;
    while (keep < G_N_ELEMENTS(choices) && g_ascii_strcasecmp(choices[keep], choice) != 0)
        keep++;
    if (keep == G_N_ELEMENTS(choices))
        return fail(error, HOARDER_ERROR_INVALID, _("Keep “mine”, “theirs” or “both”."));
    g_autofree char *path = NULL;
    g_autoptr(Location) location = user_path_locate(hoard, given, &path, error);
    if (location == NULL)
        return FALSE;

    Result result = resolve_conflict(location, path_below(path, location->source_path), keep);
    g_autofree char *shown = path_display(path);
    if (result.outcome == OUTCOME_ABSENT)
        return fail(error, HOARDER_ERROR_NOT_FOUND,
                    _("%s has no conflict. “hoarder conflicts” lists them."), shown);
    if (result.outcome == OUTCOME_WAITING)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("A program is writing the other version of %s. Close it first."), shown);
    if (!result_is_ok(result))
        return fail_errno(error, result.number, _("Cannot write to the local disk"));
    if (runtime_is_connected(location))
        log_failure("sending", sender_send_now(runtime_of(location)->sender, NULL));
    view_cache_await_names(location->view_cache);
    return TRUE;
}

static gboolean on_resolve(HoarderAgent *bus, GDBusMethodInvocation *call, const char *path,
                           const char *keep, const ChangesApi *api)
{
    g_autoptr(GError) error = NULL;
    resolve(api->hoard, path, keep, &error);
    return reply(call, NULL, error);
}

void changes_api_add(Bus *bus, const ChangesApi *api)
{
    static const BusMethod methods[] = {
        {"handle-list-changes", G_CALLBACK(on_list_changes)},
        {"handle-list-conflicts", G_CALLBACK(on_list_conflicts)},
        {"handle-resolve", G_CALLBACK(on_resolve)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
