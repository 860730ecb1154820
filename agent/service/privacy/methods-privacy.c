/* SetPaused, SetExcluded and Forget. */
#include "base/dirs.h"
#include "history/scrub.h"
#include "service/methods.h"
#include "service/privacy/privacy.h"
#include "service/projects/forget.h"
#include "service/user-path.h"

/* The path under which accesses are recorded. It need not exist, nor its server answer. */
static char *recorded_path(Agent *agent, const char *given, GError **error)
{
    char *path = user_path_to_source(agent, given, NULL);
    if (path == NULL)
        path = user_path_resolve(given, NULL);
    return path != NULL ? path : user_path_clean(given, error);
}

static gboolean on_set_paused(HoarderAgent *bus, GDBusMethodInvocation *call, gboolean is_paused,
                              Agent *agent)
{
    g_autoptr(GError) error = NULL;
    /* What is still in the kernel's queue happened under the choice before. */
    observer_flush(agent->observer);
    privacy_set_paused(agent->privacy, agent->hoard, is_paused, &error);
    hoard_notify_changed(agent->hoard);
    return reply(call, NULL, error);
}

static gboolean on_set_excluded(HoarderAgent *bus, GDBusMethodInvocation *call, const char *given,
                                gboolean is_excluded, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) excluded = privacy_list_excluded(agent->privacy);
    g_autofree char *folder = g_strv_contains((const char *const *)excluded, given)
                                  ? g_strdup(given)
                                  : recorded_path(agent, given, &error);
    observer_flush(agent->observer);
    if (folder != NULL &&
        privacy_set_excluded(agent->privacy, agent->hoard, folder, is_excluded, &error))
        hoard_notify_changed(agent->hoard);
    return reply(call, NULL, error);
}

static gboolean scrub_hoard(Hoard *hoard, GError **error)
{
    g_autofree char *path = dirs_data_path("hoard.db");
    hoard_begin(hoard);
    gboolean is_clean = scrub_database(path, error);
    hoard_commit(hoard, 0);
    return is_clean;
}

/* Everything if `path` is NULL. */
static gboolean forget(Agent *agent, const char *path, GError **error)
{
    agent_catch_up(agent);
    gboolean is_gone = historian_forget(agent->historian, path, error);
    projects_forget(agent, path);
    hoard_notify_changed(agent->hoard);
    return is_gone && scrub_hoard(agent->hoard, error);
}

static gboolean on_forget(HoarderAgent *bus, GDBusMethodInvocation *call, const char *given,
                          Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = *given != '\0' ? recorded_path(agent, given, &error) : NULL;
    if (error == NULL)
        forget(agent, g_strcmp0(path, "/") != 0 ? path : NULL, &error);
    return reply(call, NULL, error);
}

void privacy_connect_methods(Agent *agent)
{
    method_connect(agent, "handle-set-paused", G_CALLBACK(on_set_paused));
    method_connect(agent, "handle-set-excluded", G_CALLBACK(on_set_excluded));
    method_connect(agent, "handle-forget", G_CALLBACK(on_forget));
}
