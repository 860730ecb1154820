#include "hoard/send/upload-queue.h"

#include "hoard/index/temporaries.h"
#include "hoard/index/transaction.h"
#include "source/common/names.h"

/* Larger files have threads of their own, so that a document does not queue behind films. */
#define LARGEST_MEDIUM_BYTES ((gint64)64 << 20)
#define MEDIUM_THREADS 4
#define LARGE_THREADS 2

/* A pass holds the uploads up, so those that end are collected for a while. */
#define COLLECTING_TIME (2 * G_TIME_SPAN_SECOND)

/* Before another try at something that changed while it was read. */
#define REST_TIME (2 * G_TIME_SPAN_SECOND)

#define AWAIT_STEP (20 * G_TIME_SPAN_MILLISECOND)

struct UploadQueue {
    Remote *remote;
    Hoard *hoard;
    UploadEndedFunc on_ended;
    gpointer user_data;

    /* Under the hoard's lock. */
    GThreadPool *medium; /* NULL once stopped */
    GThreadPool *large;
    GHashTable *uploads; /* node id → StagedUpload */
    guint64 count;
    GHashTable *destinations; /* folder id → how many are under way to it */
};

static void staged_free(gpointer data)
{
    StagedUpload *staged = data;
    g_object_unref(staged->stop);
    g_free(staged->to);
    g_free(staged->temporary);
    g_free(staged);
}

static gboolean is_large(const StagedUpload *staged)
{
    return staged->node.facts.size > LARGEST_MEDIUM_BYTES;
}

static void count_for_destination(UploadQueue *queue, const StagedUpload *staged, int more)
{
    hoard_assert_locked(queue->hoard);
    gpointer folder = ID_KEY(staged->node.place.parent);
    int count = GPOINTER_TO_INT(g_hash_table_lookup(queue->destinations, folder)) + more;
    if (count > 0)
        g_hash_table_insert(queue->destinations, folder, GINT_TO_POINTER(count));
    else
        g_hash_table_remove(queue->destinations, folder);
}

static void stage(gpointer item, gpointer data)
{
    StagedUpload *staged = item;
    UploadQueue *queue = data;
    Traffic *traffic = source_get_traffic(queue->remote->source);
    Precedence precedence = is_large(staged) ? PRECEDENCE_LAST : PRECEDENCE_SECOND;
    traffic_claim(traffic, precedence);
    Result result = staging_run(queue->remote, staged, precedence);
    traffic_release(traffic, precedence);

    g_auto(Transaction) transaction = transaction_begin(queue->hoard);
    staged->result = result;
    staged->end_time = g_get_monotonic_time();
    count_for_destination(queue, staged, -1);
    queue->on_ended(g_hash_table_size(queue->destinations) > 0 ? COLLECTING_TIME : 0,
                    queue->user_data);
}

static int compare_sizes(gconstpointer first, gconstpointer second, gpointer unused)
{
    gint64 difference = ((const StagedUpload *)first)->node.facts.size -
                        ((const StagedUpload *)second)->node.facts.size;
    return (difference > 0) - (difference < 0);
}

static GThreadPool *pool_new(UploadQueue *queue, int threads)
{
    GThreadPool *pool = g_thread_pool_new(stage, queue, threads, FALSE, NULL);
    g_thread_pool_set_sort_function(pool, compare_sizes, NULL);
    return pool;
}

UploadQueue *upload_queue_new(Remote *remote, UploadEndedFunc on_ended, gpointer user_data)
{
    UploadQueue *queue = g_new(UploadQueue, 1);
    *queue = (UploadQueue){remote, remote->location->hoard, on_ended, user_data};
    queue->medium = pool_new(queue, MEDIUM_THREADS);
    queue->large = pool_new(queue, LARGE_THREADS);
    queue->uploads = g_hash_table_new_full(NULL, NULL, NULL, staged_free);
    queue->destinations = g_hash_table_new(NULL, NULL);
    return queue;
}

void upload_queue_stop(UploadQueue *queue)
{
    g_auto(Transaction) transaction = transaction_begin(queue->hoard);
    if (queue->medium == NULL)
        return;
    GThreadPool *medium = g_steal_pointer(&queue->medium);
    GThreadPool *large = g_steal_pointer(&queue->large);
    g_autoptr(GList) uploads = g_hash_table_get_values(queue->uploads);
    for (const GList *item = uploads; item != NULL; item = item->next)
        g_cancellable_cancel(((StagedUpload *)item->data)->stop);
    transaction_clear(&transaction);
    g_thread_pool_free(medium, FALSE, TRUE);
    g_thread_pool_free(large, FALSE, TRUE);
}

void upload_queue_free(UploadQueue *queue)
{
    g_hash_table_unref(queue->uploads);
    g_hash_table_unref(queue->destinations);
    g_free(queue);
}

Result upload_queue_add(UploadQueue *queue, const Node *node, const Node *occupant, const char *to,
                        gboolean has_twin)
{
    if (queue->medium == NULL)
        return RESULT_OFFLINE;
    StagedUpload *staged = g_new(StagedUpload, 1);
    *staged = (StagedUpload){*node, *occupant, g_strdup(to), temporaries_make_name(queue->hoard),
                             has_twin};
    staged->stop = g_cancellable_new();
    staged->number = ++queue->count;
    count_for_destination(queue, staged, 1);
    g_hash_table_insert(queue->uploads, ID_KEY(node->id), staged);
    g_thread_pool_push(is_large(staged) ? queue->large : queue->medium, staged, NULL);
    return RESULT_DEFERRED;
}

const StagedUpload *upload_queue_find(UploadQueue *queue, gint64 id)
{
    hoard_assert_locked(queue->hoard);
    return g_hash_table_lookup(queue->uploads, ID_KEY(id));
}

void upload_queue_drop(UploadQueue *queue, gint64 id)
{
    hoard_assert_locked(queue->hoard);
    g_hash_table_remove(queue->hoard->uploads, ID_KEY(id));
    g_hash_table_remove(queue->uploads, ID_KEY(id));
}

static gboolean is_overtaken(Hoard *hoard, const StagedUpload *staged)
{
    Node node;
    Node folder;
    return !(g_hash_table_contains(hoard->uploads, ID_KEY(staged->node.id)) &&
             node_load(hoard, staged->node.id, &node) && node.copy == COPY_UNSENT &&
             node.place.parent == staged->node.place.parent &&
             node_load(hoard, node.place.parent, &folder) && node_is_on_source(&folder));
}

Result upload_queue_check(UploadQueue *queue, const StagedUpload *staged)
{
    if (staged->end_time == 0)
        return RESULT_DEFERRED;
    if (is_overtaken(queue->hoard, staged) || result_is_interruption(staged->result))
        return RESULT_CHANGED;
    if (staged->result.outcome != OUTCOME_CHANGED)
        return RESULT_OK;
    return g_get_monotonic_time() - staged->end_time > REST_TIME ? RESULT_CHANGED : RESULT_WAITING;
}

void upload_queue_review(UploadQueue *queue, GHashTable *in_use)
{
    GHashTableIter uploads;
    gpointer item = NULL;
    g_hash_table_iter_init(&uploads, queue->uploads);
    while (g_hash_table_iter_next(&uploads, NULL, &item)) {
        StagedUpload *staged = item;
        if (is_overtaken(queue->hoard, staged))
            g_cancellable_cancel(staged->stop);
        if (upload_queue_check(queue, staged).outcome != OUTCOME_CHANGED) {
            g_hash_table_add(in_use, staged->temporary);
        } else {
            g_hash_table_remove(queue->hoard->uploads, ID_KEY(staged->node.id));
            g_hash_table_iter_remove(&uploads);
        }
    }
}

static gboolean is_within(Hoard *hoard, gint64 id, gint64 folder)
{
    for (Node node; id != folder; id = node.origin.parent) {
        if (id <= 0 || !node_load(hoard, id, &node))
            return FALSE;
    }
    return TRUE;
}

Result upload_queue_check_below(UploadQueue *queue, gint64 folder)
{
    hoard_assert_locked(queue->hoard);
    GHashTableIter destinations;
    gpointer destination = NULL;
    g_hash_table_iter_init(&destinations, queue->destinations);
    while (g_hash_table_iter_next(&destinations, &destination, NULL)) {
        if (is_within(queue->hoard, KEY_ID(destination), folder))
            return RESULT_DEFERRED;
    }
    return RESULT_OK;
}

Result upload_queue_check_in(UploadQueue *queue, gint64 folder)
{
    if (g_hash_table_contains(queue->destinations, ID_KEY(folder)))
        return RESULT_DEFERRED;
    return temporaries_has_in(queue->hoard, folder) ? RESULT_WAITING : RESULT_OK;
}

/* `newest` is an upload's number. It is set on the first call. */
static guint count_under_way(UploadQueue *queue, guint64 *newest)
{
    GHashTableIter uploads;
    gpointer item = NULL;
    guint count = 0;
    g_auto(Transaction) transaction = transaction_begin(queue->hoard);
    *newest = MIN(*newest, queue->count);
    g_hash_table_iter_init(&uploads, queue->uploads);
    while (g_hash_table_iter_next(&uploads, NULL, &item)) {
        const StagedUpload *staged = item;
        count += staged->end_time == 0 && staged->number <= *newest;
    }
    return count;
}

Result upload_queue_await(UploadQueue *queue, const Progress *progress)
{
    guint64 newest = G_MAXUINT64;
    guint total = count_under_way(queue, &newest);
    for (guint left = total, reported = 0; left > 0; left = count_under_way(queue, &newest)) {
        if (progress_is_cancelled(progress))
            return RESULT_CANCELLED;
        if (left != reported)
            progress_report(progress, "sending", total - left, total);
        reported = left;
        g_usleep(AWAIT_STEP);
    }
    return remote_check_connected(queue->remote);
}
