#include "config.h"

#include "hoard/top/fill.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/task-group.h"
#include "hoard/index/catalog.h"
#include "hoard/index/pins.h"
#include "hoard/local/copies.h"
#include "hoard/local/open-file.h"
#include "hoard/pull/fetch.h"

typedef struct {
    Hoard *hoard;
    FillOptions options;
    const Progress *progress;
    guint64 total_bytes;
    guint64 delegated_bytes; /* the part of the budget that goes to other tools' folders */

    GMutex lock; /* while fetching */
    guint64 done_bytes;
    FillResult *result;
} Fill;

static const char *describe_error(int error)
{
    switch (error) {
    case EDQUOT:
        return _("The budget has no room for it");
    case ENOSPC:
        return _("The local disk is too full");
    case EAGAIN:
        return _("It was changing, or the mount does not show its newest version yet");
    default:
        return g_strerror(error);
    }
}

static void failure_clear(gpointer data)
{
    FillFailure *failure = data;
    g_free(failure->path);
    g_free(failure->cause);
}

static GArray *failures_new(void)
{
    GArray *failures = g_array_new(FALSE, FALSE, sizeof(FillFailure));
    g_array_set_clear_func(failures, failure_clear);
    return failures;
}

void fill_note_failure(GArray *failures, const char *path, const char *cause)
{
    FillFailure failure = {g_strdup(path), g_strdup(cause)};
    g_array_append_val(failures, failure);
}

void fill_result_clear(FillResult *result)
{
    g_clear_pointer(&result->failures, g_array_unref);
    g_clear_pointer(&result->refusals, g_array_unref);
}

static Location *connected_location_of(Hoard *hoard, const PlanFile *file)
{
    const char *below = NULL;
    hoard_begin(hoard);
    Location *location = location_by_source_path(hoard, file->path, &below);
    location = location != NULL && location_is_connected(location) ? location_ref(location) : NULL;
    hoard_commit(hoard, 0);
    return location;
}

static gboolean is_required(const PlanFile *file)
{
    return file->reason == PLAN_REASON_HELD || file->reason == PLAN_REASON_PINNED;
}

guint64 fill_budget(Hoard *hoard, FillOptions options)
{
    return options.trial_budget != NULL ? *options.trial_budget : hoard->budget;
}

gboolean fill_asks_for(FillOptions options, const PlanFile *file)
{
    return file->is_chosen && (!options.pins_only || is_required(file));
}

static GPtrArray *list_wanted(Fill *fill, const Plan *plan)
{
    GPtrArray *wanted = g_ptr_array_new();
    for (guint i = 0; i < plan->files->len; i++) {
        PlanFile *file = plan->files->pdata[i];
        gboolean is_asked_for = fill_asks_for(fill->options, file);
        if (index_catalog_is_delegated(file->key)) {
            if (is_asked_for || (file->is_chosen && file->is_hoarded))
                fill->delegated_bytes += file->size;
            continue;
        }
        if (!is_asked_for || file->is_hoarded)
            continue;
        g_autoptr(Location) location = connected_location_of(fill->hoard, file);
        if (location != NULL) {
            g_ptr_array_add(wanted, file);
            fill->total_bytes += file->size;
        }
    }
    return wanted;
}

/* Locked. Returns the bytes that this frees, or -1 if the copy must stay. */
static gint64 evict(Fill *fill, gint64 id)
{
    Hoard *hoard = fill->hoard;
    Node node;
    if (!node_load(hoard, id, &node) || node.copy != COPY_HOARDED || node.change != 0 ||
        open_files_has(hoard, id))
        return -1;
    Location *location = location_by_id(hoard, node.location);
    if (location == NULL || pins_touch(location, &node) ||
        !(fill->options.evicts_offline || location_is_connected(location)))
        return -1;
    if (!fill->options.is_dry_run) {
        copies_discard(location, &node);
        node_save(hoard, &node);
    }
    return node.facts.size;
}

/* Node ids, worst first: copies that the plan does not know, then those that it passed over. */
static GArray *list_victims(Hoard *hoard, const Plan *plan, GHashTable *planned)
{
    GArray *victims = g_array_new(FALSE, FALSE, sizeof(gint64));
    hoard_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++) {
        const Location *location = hoard->locations->pdata[i];
        g_autoptr(DbRows) rows = db_query(hoard->db, "copies", "id", location->id, COPY_HOARDED);
        while (db_next(rows)) {
            gint64 id = db_int(rows, 0);
            if (!g_hash_table_contains(planned, ID_KEY(id)))
                g_array_append_val(victims, id);
        }
    }
    hoard_commit(hoard, 0);
    for (guint i = plan->files->len; i-- > 0;) {
        const PlanFile *file = plan->files->pdata[i];
        if (file->is_hoarded && !file->is_chosen && !file->is_local &&
            !index_catalog_is_delegated(file->key))
            g_array_append_val(victims, file->key);
    }
    return victims;
}

static int make_room(Fill *fill, const Plan *plan)
{
    Hoard *hoard = fill->hoard;
    hoard_begin(hoard);
    gint64 excess = (gint64)(hoard_used_bytes(hoard) + fill->total_bytes + fill->delegated_bytes -
                             fill_budget(hoard, fill->options));
    int error = hoard_commit(hoard, 0);
    if (error != 0 || excess <= 0)
        return error;

    g_autoptr(GHashTable) planned = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < plan->files->len; i++)
        g_hash_table_insert(planned, ID_KEY(((PlanFile *)plan->files->pdata[i])->key),
                            plan->files->pdata[i]);
    g_autoptr(GArray) victims = list_victims(hoard, plan, planned);
    for (guint i = 0; excess > 0 && i < victims->len; i++) {
        gint64 id = g_array_index(victims, gint64, i);
        hoard_begin(hoard);
        gint64 freed = evict(fill, id);
        if ((error = hoard_commit(hoard, 0)) != 0)
            return error;
        if (freed < 0)
            continue;
        excess -= freed;
        fill->result->evicted_files++;
        fill->result->evicted_bytes += freed;
        PlanFile *file = g_hash_table_lookup(planned, ID_KEY(id));
        if (file != NULL)
            file->is_hoarded = FALSE;
    }
    if (!fill->options.is_dry_run)
        hoard_notify_changed(hoard);
    return 0;
}

static void count_bytes(gint64 count, gpointer data)
{
    Fill *fill = data;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&fill->lock);
    fill->done_bytes += count;
    progress_report(fill->progress, "fetching", MIN(fill->done_bytes, fill->total_bytes),
                    fill->total_bytes);
}

static int fetch(Fill *fill, const PlanFile *file)
{
    Waiter waiter = {FALSE, progress_cancellable(fill->progress), count_bytes, fill};
    if (g_cancellable_is_cancelled(waiter.cancellable))
        return ECANCELED;
    g_autoptr(Location) location = connected_location_of(fill->hoard, file);
    if (location == NULL)
        return ENETDOWN;
    if (fill->options.is_dry_run)
        return 0;
    return fetch_file(location, file->key, is_required(file) ? FETCH_ANYWAY : FETCH_IF_ROOM,
                      &waiter);
}

static void fetch_wanted(TaskGroup *group, gpointer item, gpointer data)
{
    PlanFile *file = item;
    Fill *fill = data;
    int error = fetch(fill, file);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&fill->lock);
    if (error == 0) {
        file->is_hoarded = TRUE;
        fill->result->fetched_files++;
        fill->result->fetched_bytes += file->size;
    } else if (error != ENETDOWN && error != ECANCELED) {
        fill_note_failure(fill->result->failures, file->path, describe_error(error));
    }
}

int fill_hoard(Hoard *hoard, Plan *plan, FillOptions options, const Progress *progress,
               FillResult *result)
{
    *result = (FillResult){.failures = failures_new(), .refusals = failures_new()};
    Fill fill = {.hoard = hoard, .options = options, .progress = progress, .result = result};
    g_autoptr(GPtrArray) wanted = list_wanted(&fill, plan);
    int error = make_room(&fill, plan);
    if (error != 0)
        return error;

    g_mutex_init(&fill.lock);
    TaskGroup *group = task_group_new(FETCH_THREADS, fetch_wanted, &fill);
    for (guint i = 0; i < wanted->len; i++)
        task_group_add(group, wanted->pdata[i]);
    task_group_finish(group);
    g_mutex_clear(&fill.lock);
    return g_cancellable_is_cancelled(progress_cancellable(progress)) ? ECANCELED : 0;
}
