#include "config.h"

#include "hoard/top/fill.h"

#include <glib/gi18n.h>

#include "base/task-group.h"
#include "hoard/index/catalog.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/release.h"
#include "hoard/local/space.h"
#include "hoard/pull/fetch.h"
#include "hoard/top/runtime.h"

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

static const char *describe_failure(Result result)
{
    if (result.outcome == OUTCOME_OVER_BUDGET)
        return _("The budget has no room for it");
    if (result.outcome == OUTCOME_CHANGED)
        return _("It was changing, or the mount does not show its newest version yet");
    if (result_is_disk_full(result))
        return _("The local disk is too full");
    return result.side == SIDE_LOCAL ? _("The local disk reports an error")
                                     : g_strerror(result.number);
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
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Location *location = location_by_source_path(hoard, file->path, &below);
    return location != NULL && runtime_is_connected(location) ? location_ref(location) : NULL;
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

/* Locked. OUTCOME_NOTHING_TO_DO if the copy must stay. */
static Result evict(Fill *fill, gint64 id, gint64 *freed)
{
    Hoard *hoard = fill->hoard;
    Node node;
    Location *location = node_load(hoard, id, &node) ? location_by_id(hoard, node.location) : NULL;
    if (location == NULL || !copies_may_evict(location, &node) ||
        !(fill->options.evicts_offline || runtime_is_connected(location)))
        return RESULT_NOTHING_TO_DO;
    if (!fill->options.is_dry_run)
        copies_evict(location, &node, "the plan");
    *freed = node.facts.size;
    return RESULT_OK;
}

/* Adds the ids of the files that the plan has chosen, or has passed over, worst first. */
static void add_planned(GArray *ids, const Plan *plan, gboolean is_chosen)
{
    for (guint i = plan->files->len; i-- > 0;) {
        const PlanFile *file = plan->files->pdata[i];
        if ((is_chosen ? file->is_chosen : file->is_hoarded && !file->is_chosen) &&
            !file->is_local && !index_catalog_is_delegated(file->key))
            g_array_append_val(ids, file->key);
    }
}

/* Node ids, worst first: copies that the plan does not know, then those that it passed over. */
static Result list_victims(Hoard *hoard, const Plan *plan, GArray *victims)
{
    g_autoptr(GHashTable) unknown = g_hash_table_new(NULL, NULL);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++) {
        g_autoptr(GArray) copies = nodes_hoarded(hoard->locations->pdata[i]);
        g_array_append_vals(victims, copies->data, copies->len);
    }
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    for (guint i = 0; i < victims->len; i++)
        g_hash_table_add(unknown, ID_KEY(g_array_index(victims, gint64, i)));
    for (guint i = 0; i < plan->files->len; i++)
        g_hash_table_remove(unknown, ID_KEY(((PlanFile *)plan->files->pdata[i])->key));
    guint count = 0;
    for (guint i = 0; i < victims->len; i++) {
        gint64 id = g_array_index(victims, gint64, i);
        if (g_hash_table_contains(unknown, ID_KEY(id)))
            g_array_index(victims, gint64, count++) = id;
    }
    g_array_set_size(victims, count);
    add_planned(victims, plan, FALSE);
    return RESULT_OK;
}

/* For when the disk gets short before the next plan. */
static void set_eviction_order(Hoard *hoard, const Plan *plan, GArray *victims)
{
    GArray *order = g_array_copy(victims);
    add_planned(order, plan, TRUE);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_array_unref(hoard->eviction_order);
    hoard->eviction_order = order;
}

static Result evict_victims(Fill *fill, const Plan *plan, const GArray *victims, gint64 excess)
{
    Hoard *hoard = fill->hoard;
    g_autoptr(GHashTable) evicted = g_hash_table_new(NULL, NULL);
    for (guint i = 0; excess > 0 && i < victims->len; i++) {
        gint64 id = g_array_index(victims, gint64, i);
        gint64 freed = 0;
        Result result = IN_TRANSACTION(hoard, evict(fill, id, &freed));
        if (result.outcome == OUTCOME_NOTHING_TO_DO)
            continue;
        RETURN_UNLESS_OK(result);
        excess -= freed;
        fill->result->evicted_files++;
        fill->result->evicted_bytes += freed;
        g_hash_table_add(evicted, ID_KEY(id));
    }
    for (guint i = 0; i < plan->files->len; i++) {
        PlanFile *file = plan->files->pdata[i];
        file->is_hoarded &= !g_hash_table_contains(evicted, ID_KEY(file->key));
    }
    if (fill->options.is_dry_run)
        return RESULT_OK;
    hoard_notify_changed(hoard);
    return release_sync(hoard);
}

static Result make_room(Fill *fill, const Plan *plan)
{
    Hoard *hoard = fill->hoard;
    g_autoptr(GArray) victims = g_array_new(FALSE, FALSE, sizeof(gint64));
    RETURN_UNLESS_OK(list_victims(hoard, plan, victims));
    if (!fill->options.is_dry_run)
        set_eviction_order(hoard, plan, victims);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gint64 excess = (gint64)(hoard_used_bytes(hoard) + fill->total_bytes + fill->delegated_bytes -
                             fill_budget(hoard, fill->options));
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    if (fill->total_bytes > 0)
        excess = MAX(excess, space_shortage(fill->total_bytes));
    return excess > 0 ? evict_victims(fill, plan, victims, excess) : RESULT_OK;
}

static void count_bytes(gint64 count, gpointer data)
{
    Fill *fill = data;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&fill->lock);
    fill->done_bytes += count;
    progress_report(fill->progress, "fetching", MIN(fill->done_bytes, fill->total_bytes),
                    fill->total_bytes);
}

static Result fetch(Fill *fill, const PlanFile *file)
{
    Waiter waiter = {FALSE, progress_cancellable(fill->progress), count_bytes, fill};
    if (g_cancellable_is_cancelled(waiter.cancellable))
        return RESULT_CANCELLED;
    g_autoptr(Location) location = connected_location_of(fill->hoard, file);
    if (location == NULL)
        return RESULT_OFFLINE;
    if (fill->options.is_dry_run)
        return RESULT_OK;
    return fetch_file(runtime_of(location)->remote, file->key,
                      is_required(file) ? FETCH_ANYWAY : FETCH_IF_ROOM, &waiter);
}

static void fetch_wanted(TaskGroup *group, gpointer item, gpointer data)
{
    PlanFile *file = item;
    Fill *fill = data;
    Result result = fetch(fill, file);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&fill->lock);
    if (result_is_ok(result) && !file->is_hoarded) {
        file->is_hoarded = TRUE;
        fill->result->fetched_files++;
        fill->result->fetched_bytes += file->size;
    } else if (!result_is_ok(result) && !result_is_interruption(result)) {
        fill_note_failure(fill->result->failures, file->path, describe_failure(result));
    }
}

/* Following passes over a newer version that it cannot get. A plan's result must tell of that. */
static Result add_outdated(Fill *fill, const Plan *plan, GPtrArray *wanted)
{
    Hoard *hoard = fill->hoard;
    g_autoptr(GHashTable) outdated = g_hash_table_new(NULL, NULL);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    for (guint i = 0; i < hoard->locations->len; i++) {
        g_autoptr(GArray) ids = nodes_outdated(hoard->locations->pdata[i], 0, COPY_HOARDED);
        for (guint k = 0; k < ids->len; k++)
            g_hash_table_add(outdated, ID_KEY(g_array_index(ids, gint64, k)));
    }
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    for (guint i = 0; g_hash_table_size(outdated) > 0 && i < plan->files->len; i++) {
        PlanFile *file = plan->files->pdata[i];
        if (file->is_chosen && file->is_hoarded && g_hash_table_remove(outdated, ID_KEY(file->key)))
            g_ptr_array_add(wanted, file);
    }
    return RESULT_OK;
}

Result fill_hoard(Hoard *hoard, Plan *plan, FillOptions options, const Progress *progress,
                  FillResult *result)
{
    *result = (FillResult){.failures = failures_new(), .refusals = failures_new()};
    Fill fill = {.hoard = hoard, .options = options, .progress = progress, .result = result};
    g_autoptr(GPtrArray) wanted = list_wanted(&fill, plan);
    RETURN_UNLESS_OK(make_room(&fill, plan));
    if (options.wants_newest)
        RETURN_UNLESS_OK(add_outdated(&fill, plan, wanted));

    g_mutex_init(&fill.lock);
    TaskGroup *group = task_group_new(FETCH_THREADS, fetch_wanted, &fill);
    for (guint i = 0; i < wanted->len; i++)
        task_group_add(group, wanted->pdata[i]);
    task_group_finish(group);
    g_mutex_clear(&fill.lock);
    return progress_is_cancelled(progress) ? RESULT_CANCELLED : RESULT_OK;
}
