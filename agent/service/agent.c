#include "config.h"

#include "service/agent.h"

#include <glib/gi18n.h>

#include "base/dirs.h"
#include "base/mounts.h"
#include "hoard/local/journal.h"
#include "hoard/top/monitor.h"
#include "service/announcer.h"
#include "service/feature.h"
#include "service/filler.h"
#include "service/intake.h"
#include "service/views.h"

/* The first answer about each source is worth this much of a wait. */
#define FIRST_CHECK_WAIT (500 * G_TIME_SPAN_MILLISECOND)
#define FIRST_CHECK_STEP (5 * G_TIME_SPAN_MILLISECOND)

gboolean agent_is_offline_by_choice(Agent *agent)
{
    return db_get_int(agent->hoard->db, "setting", "t", "offline") != 0;
}

GStrv agent_watched_folders(Agent *agent)
{
    return hoard_collect_strings(db_query(agent->hoard->db, "watched", ""));
}

static void on_access(const Access *access, gpointer data)
{
    Access revised = *access;
    g_autofree char *path = NULL;
    gboolean is_kept = TRUE;
    FEATURES_CALL(revise_access, data, &revised, &path, &is_kept);
    if (is_kept)
        historian_submit(((Agent *)data)->historian, &revised);
}

static void on_meaningful_access(const Access *access, gpointer data)
{
    intake_note(((Agent *)data)->intake, access);
    FEATURES_CALL(note_access, data, access);
}

static void on_hoard_changed(gpointer data)
{
    announcer_note_change(((Agent *)data)->announcer);
    FEATURES_CALL(note_change, data);
}

static void on_wants_fill(gpointer data)
{
    filler_run_soon(((Agent *)data)->filler);
}

static void on_folder_found(const char *path, gpointer data)
{
    observer_notice_folder(((Agent *)data)->observer, path);
}

static void on_conflict_found(const char *path, gpointer data)
{
    announcer_notice(((Agent *)data)->announcer, "conflict",
                     g_variant_new_parsed("{'path': <%^ay>}", path));
}

static void on_change_refused(const char *path, int problem, gpointer data)
{
    announcer_notice(((Agent *)data)->announcer, "stuck",
                     g_variant_new_parsed("{'path': <%^ay>, 'problem': <%s>}", path,
                                          journal_describe_problem(problem)));
}

static gboolean on_mounts_changed(GIOChannel *table, GIOCondition condition, gpointer data)
{
    g_autoptr(GPtrArray) locations = locations_list(((Agent *)data)->hoard);
    for (guint i = 0; i < locations->len; i++)
        monitor_wake(((Location *)locations->pdata[i])->monitor);
    return G_SOURCE_CONTINUE;
}

static void watch_mounts(Agent *agent)
{
    g_autoptr(GIOChannel) table = g_io_channel_new_file(MOUNT_TABLE_PATH, "r", NULL);
    if (table == NULL)
        return;
    agent->mount_watch = g_io_create_watch(table, G_IO_ERR);
    g_source_set_callback(agent->mount_watch, G_SOURCE_FUNC(on_mounts_changed), agent, NULL);
    g_source_attach(agent->mount_watch, NULL);
}

static void await_first_checks(const GPtrArray *locations)
{
    gint64 deadline = g_get_monotonic_time() + FIRST_CHECK_WAIT;
    for (guint i = 0; i < locations->len; i++) {
        const Location *location = locations->pdata[i];
        while (source_get_state(location->source) == SOURCE_UNCHECKED &&
               g_get_monotonic_time() < deadline)
            g_usleep(FIRST_CHECK_STEP);
    }
}

static void resume_work(Agent *agent)
{
    hoard_begin(agent->hoard);
    gboolean is_offline = agent_is_offline_by_choice(agent);
    g_auto(GStrv) watched = agent_watched_folders(agent);
    hoard_commit(agent->hoard, 0);

    watch_mounts(agent);
    g_autoptr(GPtrArray) locations = locations_list(agent->hoard);
    for (guint i = 0; i < locations->len; i++) {
        Location *location = locations->pdata[i];
        g_autoptr(GError) error = NULL;
        source_switch(location->source, !is_offline);
        if (!views_mount(agent->views, location, &error))
            g_message("%s", error->message);
        observer_add(agent->observer, location->source_path);
        monitor_start(location->monitor);
    }
    for (char **folder = watched; *folder != NULL; folder++)
        observer_add(agent->observer, *folder);
    await_first_checks(locations);

    const char *advice = observer_get_status(agent->observer).advice;
    if (advice != NULL)
        g_message("%s", advice);
}

Agent *agent_start(GError **error)
{
    static const HoardListener listener = {on_hoard_changed, on_wants_fill, on_folder_found,
                                           on_conflict_found, on_change_refused};
    Agent *agent = g_new0(Agent, 1);
    g_rw_lock_init(&agent->calls);
    g_mutex_init(&agent->setup_lock);
    agent->bus = hoarder_agent_skeleton_new();
    agent->announcer = announcer_new(agent->bus);
    FEATURES_CALL(create, agent);
    agent->observer = observer_new(on_access, agent);
    agent->filler = filler_new(agent);
    agent->intake = intake_new(agent);
    agent->views = views_new(on_access, agent);

    g_autofree char *history_path = dirs_data_path("history.db");
    agent->hoard = hoard_open(observer_get_own_uses(agent->observer), &listener, agent, error);
    if (agent->hoard != NULL && locations_load(agent->hoard, error))
        agent->historian = historian_new(history_path, on_meaningful_access, agent, error);
    if (agent->historian == NULL) {
        agent_stop(agent);
        return NULL;
    }
    FEATURES_CALL(start, agent);
    resume_work(agent);
    return agent;
}

static void stop_locations(Hoard *hoard)
{
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++)
        location_stop(locations->pdata[i]);
}

void agent_stop(Agent *agent)
{
    if (agent->mount_watch != NULL) {
        g_source_destroy(agent->mount_watch);
        g_source_unref(agent->mount_watch);
    }
    /* Closing the sources ends every wait. A method that comes later still waits for the exit. */
    filler_cancel(agent->filler);
    if (agent->hoard != NULL)
        stop_locations(agent->hoard);
    g_rw_lock_writer_lock(&agent->calls);
    if (agent->hoard != NULL)
        stop_locations(agent->hoard);

    if (agent->historian != NULL) {
        FEATURES_CALL(stop, agent);
    }
    views_free(agent->views);
    filler_stop(agent->filler);
    if (agent->historian != NULL)
        agent_catch_up(agent);
    intake_stop(agent->intake);
    observer_free(agent->observer);
    g_clear_pointer(&agent->historian, historian_free);
    if (agent->hoard != NULL) {
        locations_unload(agent->hoard);
        hoard_close(agent->hoard);
    }
    intake_free(agent->intake);
    filler_free(agent->filler);
    FEATURES_CALL(destroy, agent);
    announcer_free(agent->announcer);
}

void agent_catch_up(Agent *agent)
{
    observer_flush(agent->observer);
    historian_flush(agent->historian);
    intake_record_misses(agent->intake);
}
