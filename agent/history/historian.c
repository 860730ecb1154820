#include "config.h"

#include "history/historian.h"

#include <glib/gi18n.h>

#include "history/archive.h"
#include "learn/filter.h"
#include "learn/planner.h"

#define BATCH_DELAY_US G_TIME_SPAN_SECOND
#define BATCH_ACCESSES 8192
#define QUEUE_ACCESSES 200000
#define QUEUE_RESERVE 10000 /* more room, for misses only */

struct Historian {
    AccessFunc on_meaningful;
    gpointer user_data;
    GThread *thread;
    Archive *archive;

    GRWLock model_lock; /* only the thread writes, so it reads without the lock */
    Model *model;

    GMutex lock; /* for all below */
    GCond work;
    GCond progress;
    Batch *queue;
    gint64 due_us; /* when the queue must be taken, by the monotonic clock */
    guint64 submitted;
    guint64 stored;
    guint64 dropped;
    gboolean is_stopping;
};

/* Sleeps without a time limit while there is nothing to do. NULL when it is time to stop. */
static Batch *take_batch(Historian *historian)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&historian->lock);
    while (historian->queue->accesses->len == 0) {
        if (historian->is_stopping)
            return NULL;
        g_cond_wait(&historian->work, &historian->lock);
    }
    while (!historian->is_stopping && g_get_monotonic_time() < historian->due_us)
        g_cond_wait_until(&historian->work, &historian->lock, historian->due_us);
    Batch *batch = historian->queue;
    historian->queue = batch_new();
    return batch;
}

static void store(Historian *historian, const Batch *batch)
{
    g_autoptr(GRWLockWriterLocker) locker = g_rw_lock_writer_locker_new(&historian->model_lock);
    for (guint i = 0; i < batch->accesses->len; i++)
        model_learn(historian->model, batch_get(batch, i));
    if (batch->accesses->len > 0)
        archive_append(historian->archive, batch, historian->model);
}

static void collect(const Access *access, gpointer batch)
{
    batch_add(*(Batch **)batch, access);
}

static void digest(Historian *historian, Batch *batch)
{
    g_autoptr(Batch) passed = batch_new();
    g_autoptr(Filter) filter = filter_new(collect, &passed);
    for (guint i = 0; i < batch->accesses->len; i++)
        filter_submit(filter, batch_get(batch, i));
    store(historian, passed);
    for (guint i = 0; i < passed->accesses->len && historian->on_meaningful != NULL; i++)
        historian->on_meaningful(batch_get(passed, i), historian->user_data);
}

static void report_progress(Historian *historian, guint count)
{
    g_mutex_lock(&historian->lock);
    historian->stored += count;
    guint64 dropped = historian->dropped;
    historian->dropped = 0;
    g_cond_broadcast(&historian->progress);
    g_mutex_unlock(&historian->lock);
    if (dropped > 0)
        g_message(_("Accesses came faster than they could be stored. Left out: %llu"),
                  (unsigned long long)dropped);
}

static gpointer run(gpointer data)
{
    Historian *historian = data;
    for (;;) {
        g_autoptr(Batch) batch = take_batch(historian);
        if (batch == NULL)
            return NULL;
        guint count = batch->accesses->len;
        digest(historian, batch);
        report_progress(historian, count);
    }
}

Historian *historian_new(const char *path, AccessFunc on_meaningful, gpointer user_data,
                         GError **error)
{
    Model *model;
    Archive *archive = archive_open(path, &model, error);
    if (archive == NULL)
        return NULL;
    Historian *historian = g_new0(Historian, 1);
    historian->on_meaningful = on_meaningful;
    historian->user_data = user_data;
    historian->archive = archive;
    historian->model = model;
    historian->queue = batch_new();
    g_rw_lock_init(&historian->model_lock);
    g_mutex_init(&historian->lock);
    g_cond_init(&historian->work);
    g_cond_init(&historian->progress);
    historian->thread = g_thread_new("historian", run, historian);
    return historian;
}

void historian_free(Historian *historian)
{
    g_mutex_lock(&historian->lock);
    historian->is_stopping = TRUE;
    g_cond_signal(&historian->work);
    g_mutex_unlock(&historian->lock);
    g_thread_join(historian->thread);

    archive_close(historian->archive, historian->model);
    model_free(historian->model);
    batch_free(historian->queue);
    g_rw_lock_clear(&historian->model_lock);
    g_mutex_clear(&historian->lock);
    g_cond_clear(&historian->work);
    g_cond_clear(&historian->progress);
    g_free(historian);
}

static void set_due(Historian *historian, gint64 due_us)
{
    historian->due_us = due_us;
    g_cond_signal(&historian->work);
}

void historian_submit(Historian *historian, const Access *access)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&historian->lock);
    gboolean is_miss = (access->flags & ACCESS_FLAG_MISSED) != 0;
    guint waiting = historian->queue->accesses->len;
    if (waiting >= QUEUE_ACCESSES + (is_miss ? QUEUE_RESERVE : 0)) {
        historian->dropped++;
        return;
    }
    batch_add(historian->queue, access);
    historian->submitted++;
    if (is_miss || waiting == BATCH_ACCESSES)
        set_due(historian, 0);
    else if (waiting == 0)
        set_due(historian, g_get_monotonic_time() + BATCH_DELAY_US);
}

void historian_flush(Historian *historian)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&historian->lock);
    guint64 goal = historian->submitted;
    if (historian->stored < goal)
        set_due(historian, 0);
    while (historian->stored < goal)
        g_cond_wait(&historian->progress, &historian->lock);
}

Plan *historian_plan(Historian *historian, const PlanRequest *request)
{
    historian_flush(historian);
    g_autoptr(GRWLockReaderLocker) locker = g_rw_lock_reader_locker_new(&historian->model_lock);
    return planner_plan(historian->model, request);
}

void historian_read(Historian *historian, void (*func)(const Model *model, gpointer user_data),
                    gpointer user_data)
{
    historian_flush(historian);
    g_autoptr(GRWLockReaderLocker) locker = g_rw_lock_reader_locker_new(&historian->model_lock);
    func(historian->model, user_data);
}

struct HistorianImport {
    Historian *historian;
    Filter *filter;
    Batch *passed;
    guint64 count;
};

HistorianImport *historian_import_begin(Historian *historian)
{
    HistorianImport *import = g_new(HistorianImport, 1);
    *import = (HistorianImport){historian, filter_new(collect, &import->passed), batch_new(), 0};
    return import;
}

static void store_imported(HistorianImport *import)
{
    g_autoptr(Batch) passed = import->passed;
    import->passed = batch_new();
    import->count += passed->accesses->len;
    store(import->historian, passed);
}

void historian_import_add(HistorianImport *import, const Access *access)
{
    filter_submit(import->filter, access);
    if (import->passed->accesses->len >= BATCH_ACCESSES)
        store_imported(import);
}

guint64 historian_import_end(HistorianImport *import)
{
    filter_flush(import->filter);
    store_imported(import);
    guint64 count = import->count;
    filter_free(import->filter);
    batch_free(import->passed);
    g_free(import);
    return count;
}
