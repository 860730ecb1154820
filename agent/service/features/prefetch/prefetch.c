#include "service/features/prefetch/prefetch.h"

#include "base/log.h"
#include "base/routine.h"
#include "hoard/pull/fetch.h"
#include "hoard/top/runtime.h"
#include "learn/model/successors.h"
#include "service/core/errors.h"
#include "service/core/settings.h"
#include "service/features/history/replay.h"

#define MOST_WAITING 1000

/* Files go by their nodes, so renames change nothing, and no name is kept that was forgotten. */
struct Prefetch {
    Hoard *hoard;
    History *history;
    Background *background;
    Routine *routine;
    GCancellable *stopping;

    GMutex lock;
    GPtrArray *waiting; /* the paths that were used since the last run */
    gint64 waiting_since_us;

    /* The routine's own. */
    Successors *successors; /* NULL while the setting is off */
    GHashTable *ids;        /* node id → FileId + 1 */
    GArray *nodes;          /* node ids, by FileId */
    FileId previous;
    gint64 recall_until_us;
    guint forgettings;
};

static FileId intern(Prefetch *prefetch, const char *path)
{
    Hoard *hoard = prefetch->hoard;
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_indexed = location_load_node(hoard, path, &node) != NULL;
    if (!commit_or_log(&transaction, "learning what to fetch ahead") || !is_indexed)
        return FILE_NONE;
    guint place = GPOINTER_TO_UINT(g_hash_table_lookup(prefetch->ids, ID_KEY(node.id)));
    if (place == 0) {
        place = g_array_append_val(prefetch->nodes, node.id)->len;
        g_hash_table_insert(prefetch->ids, ID_KEY(node.id), GUINT_TO_POINTER(place));
    }
    return place - 1;
}

/* Returns whether it was another file than the one before. */
static gboolean learn(Prefetch *prefetch, const char *path)
{
    FileId file = intern(prefetch, path);
    if (file == FILE_NONE || file == prefetch->previous)
        return FALSE;
    if (prefetch->previous != FILE_NONE)
        successors_learn(prefetch->successors, prefetch->previous, file);
    prefetch->previous = file;
    return TRUE;
}

static gboolean recall(const Access *access, gpointer data)
{
    Prefetch *prefetch = data;
    if (access->time_us >= prefetch->recall_until_us)
        return FALSE;
    if (successors_count_access(access))
        learn(prefetch, access->path);
    return !g_cancellable_is_cancelled(prefetch->stopping);
}

static void unlearn(Prefetch *prefetch)
{
    g_clear_pointer(&prefetch->successors, successors_free);
    g_hash_table_remove_all(prefetch->ids);
    g_array_set_size(prefetch->nodes, 0);
    prefetch->previous = FILE_NONE;
}

static void fetch(Prefetch *prefetch, gint64 id)
{
    Hoard *hoard = prefetch->hoard;
    Node node;
    g_autoptr(Location) location = NULL;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    if (node_load(hoard, id, &node) && node.copy == COPY_NONE)
        location = location_by_id(hoard, node.location);
    if (location != NULL)
        location_ref(location);
    if (!commit_or_log(&transaction, "fetching ahead"))
        return;
    if (location != NULL && runtime_is_connected(location) && !hoard_spares_sources(hoard) &&
        !background_is_restricted(prefetch->background))
        log_local_failure("fetching ahead",
                          fetch_file(runtime_of(location)->remote, id, FETCH_IF_ROOM,
                                     &(Waiter){.cancellable = prefetch->stopping}));
}

static void run(gpointer data)
{
    Prefetch *prefetch = data;
    g_mutex_lock(&prefetch->lock);
    g_autoptr(GPtrArray) paths = prefetch->waiting;
    prefetch->waiting = g_ptr_array_new_with_free_func(g_free);
    prefetch->recall_until_us = prefetch->waiting_since_us;
    g_mutex_unlock(&prefetch->lock);
    gboolean is_on = FALSE;
    if (!settings_read(prefetch->hoard, SETTING_PREFETCH, &is_on) || !is_on) {
        unlearn(prefetch);
        return;
    }
    guint forgettings = history_forgettings(prefetch->history);
    if (prefetch->successors == NULL || forgettings != prefetch->forgettings) {
        unlearn(prefetch);
        prefetch->forgettings = forgettings;
        prefetch->successors = successors_new(prefetch_predictor);
        g_autoptr(GError) error = NULL;
        if (!replay_archive(recall, prefetch, &error))
            log_error("reading the history to fetch ahead", error);
    }
    gboolean has_moved_on = FALSE;
    for (guint i = 0; i < paths->len; i++)
        has_moved_on |= learn(prefetch, paths->pdata[i]);
    FileId chain[SUCCESSORS_CHAIN];
    guint length =
        has_moved_on ? successors_follow(prefetch->successors, prefetch->previous, chain) : 0;
    for (guint i = 0; i < length; i++)
        fetch(prefetch, g_array_index(prefetch->nodes, gint64, chain[i]));
}

static void note_access(const Access *access, gpointer data)
{
    Prefetch *prefetch = data;
    if (!successors_count_access(access))
        return;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&prefetch->lock);
    if (prefetch->waiting->len == 0) {
        prefetch->waiting_since_us = access->time_us;
        routine_run_within(prefetch->routine, 0);
    }
    if (prefetch->waiting->len < MOST_WAITING)
        g_ptr_array_add(prefetch->waiting, g_strdup(access->path));
}

Prefetch *prefetch_new(Core *core, Background *background)
{
    static const CoreListener listener = {.note_access = note_access};
    Prefetch *prefetch = g_new0(Prefetch, 1);
    prefetch->hoard = core->hoard;
    prefetch->history = core->history;
    prefetch->background = background;
    prefetch->stopping = g_cancellable_new();
    g_mutex_init(&prefetch->lock);
    prefetch->waiting = g_ptr_array_new_with_free_func(g_free);
    prefetch->ids = g_hash_table_new(NULL, NULL);
    prefetch->nodes = g_array_new(FALSE, FALSE, sizeof(gint64));
    prefetch->previous = FILE_NONE;
    prefetch->routine = routine_new("prefetch", run, prefetch);
    core_listen(core, &listener, prefetch);
    return prefetch;
}

void prefetch_stop(Prefetch *prefetch)
{
    g_cancellable_cancel(prefetch->stopping);
    routine_stop(prefetch->routine);
}

void prefetch_free(Prefetch *prefetch)
{
    routine_free(prefetch->routine);
    unlearn(prefetch);
    g_hash_table_unref(prefetch->ids);
    g_array_unref(prefetch->nodes);
    g_ptr_array_unref(prefetch->waiting);
    g_mutex_clear(&prefetch->lock);
    g_object_unref(prefetch->stopping);
    g_free(prefetch);
}
