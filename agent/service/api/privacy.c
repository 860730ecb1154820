#include "service/api/privacy.h"

#include "service/core/user-path.h"
#include "service/query/source-path.h"

/* The path under which accesses are recorded. It need not exist, nor its server answer. */
static char *recorded_path(const PrivacyApi *api, const char *given, GError **error)
{
    char *path = source_path_of(api->hoard, api->delegates, given, NULL);
    if (path == NULL)
        path = user_path_resolve(given, NULL);
    return path != NULL ? path : user_path_clean(given, error);
}

static gboolean on_set_paused(HoarderAgent *bus, GDBusMethodInvocation *call, gboolean is_paused,
                              const PrivacyApi *api)
{
    g_autoptr(GError) error = NULL;
    privacy_set_paused(api->privacy, is_paused, &error);
    hoard_notify_changed(api->hoard);
    return reply(call, NULL, error);
}

static gboolean on_set_excluded(HoarderAgent *bus, GDBusMethodInvocation *call, const char *given,
                                gboolean is_excluded, const PrivacyApi *api)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) excluded = privacy_list_excluded(api->privacy);
    g_autofree char *folder = g_strv_contains((const char *const *)excluded, given)
                                  ? g_strdup(given)
                                  : recorded_path(api, given, &error);
    if (folder != NULL && privacy_set_excluded(api->privacy, folder, is_excluded, &error))
        hoard_notify_changed(api->hoard);
    return reply(call, NULL, error);
}

static gboolean on_forget(HoarderAgent *bus, GDBusMethodInvocation *call, const char *given,
                          const PrivacyApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = *given != '\0' ? recorded_path(api, given, &error) : NULL;
    if (error == NULL)
        forget_records(&api->records, g_strcmp0(path, "/") != 0 ? path : NULL, &error);
    return reply(call, NULL, error);
}

void privacy_api_add(Bus *bus, const PrivacyApi *api)
{
    static const BusMethod methods[] = {
        {"handle-set-paused", G_CALLBACK(on_set_paused)},
        {"handle-set-excluded", G_CALLBACK(on_set_excluded)},
        {"handle-forget", G_CALLBACK(on_forget)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
