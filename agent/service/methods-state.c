/* GetStatus, SetOffline and Sync. */
#include "hoard/pull/health.h"
#include "service/announcer.h"
#include "service/filler.h"
#include "service/intake.h"
#include "service/methods.h"
#include "service/status.h"

static gboolean on_get_status(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    observer_flush(agent->observer);
    return reply(call, status_describe(agent), NULL);
}

static gboolean set_offline(Agent *agent, gboolean is_offline, GError **error)
{
    hoard_begin(agent->hoard);
    db_run(agent->hoard->db, "set-setting", "td", "offline", is_offline);
    for (guint i = 0; i < agent->hoard->locations->len; i++)
        source_switch(((Location *)agent->hoard->locations->pdata[i])->source, !is_offline);
    if (!hoard_commit_durably(agent->hoard, error))
        return FALSE;
    g_autoptr(GPtrArray) locations = locations_list(agent->hoard);
    for (guint i = 0; i < locations->len; i++)
        health_await_connected(locations->pdata[i]);
    return TRUE;
}

static gboolean on_set_offline(HoarderAgent *bus, GDBusMethodInvocation *call, gboolean is_offline,
                               Agent *agent)
{
    g_autoptr(GError) error = NULL;
    set_offline(agent, is_offline, &error);
    return reply(call, status_describe(agent), error);
}

static gboolean sync_all(Agent *agent, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(agent->filler);
    Progress progress = announcer_progress(agent->announcer, cancellable);
    if (!filler_sync_sources(agent->filler, &progress, error))
        return FALSE;
    agent_catch_up(agent);
    intake_keep_files(agent->intake);
    return filler_fetch_awaited(agent->filler, &progress, error);
}

static gboolean on_sync(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    sync_all(agent, &error);
    return reply(call, status_describe(agent), error);
}

void methods_connect_state(Agent *agent)
{
    method_connect(agent, "handle-get-status", G_CALLBACK(on_get_status));
    method_connect(agent, "handle-set-offline", G_CALLBACK(on_set_offline));
    method_connect(agent, "handle-sync", G_CALLBACK(on_sync));
}
