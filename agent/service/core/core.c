#include "service/core/core.h"

#include "base/dirs.h"
#include "hoard/index/misses.h"
#include "hoard/local/problem.h"
#include "hoard/top/locations.h"
#include "hoard/top/runtime.h"
#include "service/core/errors.h"

void core_listen(Core *core, const CoreListener *listener, gpointer user_data)
{
    listeners_add(&core->listeners, listener, user_data);
}

void revised_access_clear(RevisedAccess *revised)
{
    g_clear_pointer(&revised->own_path, g_free);
}

gboolean core_revise_access(Core *core, RevisedAccess *revised)
{
    LISTENERS_CALL(&core->listeners, CoreListener, revise_access, revised);
    return !revised->is_dropped;
}

void core_submit_access(const Access *access, gpointer core)
{
    g_auto(RevisedAccess) revised = {*access};
    if (core_revise_access(core, &revised))
        history_submit(((Core *)core)->history, &revised.access);
}

/* Must not take the hoard's lock, which a plan takes while it holds the history's. */
static void on_meaningful_access(const Access *access, gpointer data)
{
    Core *core = data;
    if (access->flags & ACCESS_FLAG_MISSED)
        path_queue_add(core->misses, access->path, access->time_us / G_TIME_SPAN_SECOND);
    LISTENERS_CALL(&core->listeners, CoreListener, note_access, access);
}

static void record_miss(gpointer path, gpointer time, gpointer hoard)
{
    const char *below = NULL;
    Location *location = location_by_source_path(hoard, path, &below);
    if (location != NULL)
        misses_add(location, path, (gint64)GPOINTER_TO_SIZE(time), MISS_AUTOMATIC);
}

static void record_misses(GHashTable *paths, gpointer data)
{
    Hoard *hoard = ((Core *)data)->hoard;
    g_autoptr(GError) error = NULL;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_hash_table_foreach(paths, record_miss, hoard);
    if (!transaction_commit_durably(&transaction, &error))
        log_error("recording misses", error);
    hoard_ask_for_fill(hoard);
}

static void on_hoard_changed(gpointer data)
{
    Core *core = data;
    signals_note_change(core->signals);
    LISTENERS_CALL(&core->listeners, CoreListener, note_change);
}

static void on_wants_fill(gpointer data)
{
    LISTENERS_CALL(&((Core *)data)->listeners, CoreListener, wants_fill);
}

static void on_folder_found(const char *path, gpointer data)
{
    observer_notice_folder(((Core *)data)->observer, path);
}

static void on_conflict_found(const char *path, gpointer data)
{
    signals_send_notice(((Core *)data)->signals, "conflict",
                        g_variant_new_parsed("{'path': <%^ay>}", path));
}

static void on_change_refused(const char *path, Result problem, gpointer data)
{
    signals_send_notice(
        ((Core *)data)->signals, "stuck",
        g_variant_new_parsed("{'path': <%^ay>, 'problem': <%s>}", path, problem_describe(problem)));
}

Core *core_open(Signals *signals, GError **error)
{
    static const HoardListener listener = {on_hoard_changed, on_wants_fill, on_folder_found,
                                           on_conflict_found, on_change_refused};
    Core *core = g_new0(Core, 1);
    core->signals = signals;
    core->misses = path_queue_new("misses", record_misses, core);
    core->observer = observer_new(core_submit_access, core);

    g_autofree char *history_path = dirs_data_path("history.db");
    core->hoard = hoard_open(observer_get_own_uses(core->observer), &listener, core, error);
    if (core->hoard != NULL && locations_load(core->hoard, error))
        core->offline = offline_new(core->hoard, error);
    if (core->offline != NULL)
        core->history = history_new(history_path, on_meaningful_access, core, error);
    if (core->history != NULL)
        return core;
    if (core->hoard != NULL)
        core_stop_locations(core);
    core_close(core);
    return NULL;
}

void core_stop_locations(Core *core)
{
    g_autoptr(GPtrArray) locations = locations_list(core->hoard);
    for (guint i = 0; i < locations->len; i++)
        runtime_stop(locations->pdata[i]);
}

void core_close(Core *core)
{
    if (core->history != NULL)
        core_catch_up(core);
    path_queue_stop(core->misses);
    observer_free(core->observer);
    g_clear_pointer(&core->history, history_free);
    g_clear_pointer(&core->offline, offline_free);
    if (core->hoard != NULL) {
        locations_unload(core->hoard);
        hoard_close(core->hoard);
    }
    path_queue_free(core->misses);
    listeners_clear(&core->listeners);
    g_free(core);
}

void core_catch_up(Core *core)
{
    observer_flush(core->observer);
    history_flush(core->history);
    path_queue_flush(core->misses);
}
