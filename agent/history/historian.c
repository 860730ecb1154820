#include "history/historian.h"

#include "history/archive.h"
#include "history/control.h"
#include "learn/filter/filter.h"
#include "learn/planner/planner.h"

#define BATCH_DELAY_US G_TIME_SPAN_SECOND
#define BATCH_ACCESSES 8192
#define QUEUE_ACCESSES 200000
#define QUEUE_RESERVE 10000 /* more room, for misses only */

/* With its log, and a snapshot of this many files, history.db stays under 200 MB. */
#define HISTORY_BYTES ((gint64)140 * 1000 * 1000)
#define MODEL_FILES_MAX 200000

#define NEVER G_MAXINT64

struct Historian {
    AccessFunc on_meaningful;
    gpointer user_data;
    GThread *thread;
    Control *control;

    /* The thread's own. */
    Filter *filter;
    Batch *passed;
    gint64 release_us; /* when the filter has more to pass on, by the monotonic clock */

    GRWLock model_lock;
    Archive *archive;
    Model *model;

    GMutex lock; /* for all below */
    GCond work;
    GCond progress;
    Batch *queue;
    gint64 due_us; /* when the queue must be taken, by the monotonic clock */
    guint64 flushes_asked;
    guint64 flushes_done;
    guint64 dropped;
    guint forgettings; /* atomic */
    gboolean is_stopping;
};

/* One turn of the thread. */
typedef struct {
    Batch *batch;
    guint64 flushes;
    gboolean is_flush;
    gboolean is_last;
} Turn;

/* Sleeps without a time limit while there is nothing to do. */
static Turn await_turn(Historian *historian)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&historian->lock);
    while (!historian->is_stopping && historian->flushes_asked == historian->flushes_done) {
        gint64 due_us = MIN(historian->due_us, historian->release_us);
        if (due_us == NEVER)
            g_cond_wait(&historian->work, &historian->lock);
        else if (due_us <= g_get_monotonic_time())
            break;
        else
            g_cond_wait_until(&historian->work, &historian->lock, due_us);
    }
    Turn turn = {historian->queue, historian->flushes_asked,
                 historian->flushes_asked != historian->flushes_done, historian->is_stopping};
    historian->queue = batch_new();
    historian->due_us = NEVER;
    return turn;
}

static void store(Historian *historian, const Batch *batch)
{
    if (batch->accesses->len == 0)
        return;
    g_autoptr(GRWLockWriterLocker) locker = g_rw_lock_writer_locker_new(&historian->model_lock);
    for (guint i = 0; i < batch->accesses->len; i++)
        model_learn(historian->model, batch_get(batch, i));
    if (historian->model->rows->len > MODEL_FILES_MAX)
        model_shrink(historian->model, MODEL_FILES_MAX / 10 * 9);
    archive_append(historian->archive, batch, historian->model);
}

static void collect(const Access *access, gpointer batch)
{
    batch_add(*(Batch **)batch, access);
}

static void follow_control_file(Historian *historian)
{
    g_autoptr(Rules) rules = control_get_rules(historian->control);
    filter_set_rules(historian->filter, rules);
    if (rules == historian->model->rules) /* which only this thread sets */
        return;
    g_autoptr(GRWLockWriterLocker) locker = g_rw_lock_writer_locker_new(&historian->model_lock);
    model_set_rules(historian->model, rules);
}

static void digest(Historian *historian, const Turn *turn)
{
    g_autoptr(Batch) passed = historian->passed = batch_new();
    gint64 now_us = g_get_real_time();
    follow_control_file(historian);
    for (guint i = 0; i < turn->batch->accesses->len; i++)
        filter_submit(historian->filter, batch_get(turn->batch, i));
    if (turn->is_flush || turn->is_last)
        filter_flush(historian->filter);
    gint64 wait_us = filter_advance(historian->filter, now_us);
    historian->release_us =
        wait_us < 0 ? NEVER : g_get_monotonic_time() + MAX(wait_us, BATCH_DELAY_US);

    store(historian, passed);
    for (guint i = 0; i < passed->accesses->len && historian->on_meaningful != NULL; i++)
        historian->on_meaningful(batch_get(passed, i), historian->user_data);
}

static gpointer run(gpointer data)
{
    Historian *historian = data;
    for (Turn turn = {0}; !turn.is_last;) {
        turn = await_turn(historian);
        digest(historian, &turn);
        batch_free(turn.batch);
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&historian->lock);
        historian->flushes_done = turn.flushes;
        g_cond_broadcast(&historian->progress);
    }
    return NULL;
}

Historian *historian_new(const char *path, AccessFunc on_meaningful, gpointer user_data,
                         GError **error)
{
    Model *model;
    Archive *archive = archive_open(path, HISTORY_BYTES, &model, error);
    if (archive == NULL)
        return NULL;
    Historian *historian = g_new0(Historian, 1);
    historian->on_meaningful = on_meaningful;
    historian->user_data = user_data;
    historian->archive = archive;
    historian->model = model;
    historian->queue = batch_new();
    historian->control = control_new();
    historian->filter = filter_new(collect, &historian->passed);
    historian->due_us = historian->release_us = NEVER;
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
    filter_free(historian->filter);
    control_free(historian->control);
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
    if (is_miss || waiting == BATCH_ACCESSES)
        set_due(historian, 0);
    else if (waiting == 0)
        set_due(historian, g_get_monotonic_time() + BATCH_DELAY_US);
}

void historian_flush(Historian *historian)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&historian->lock);
    guint64 ticket = ++historian->flushes_asked;
    g_cond_signal(&historian->work);
    while (historian->flushes_done < ticket)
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

gboolean historian_forget(Historian *historian, const char *path, GError **error)
{
    historian_flush(historian);
    g_autoptr(GRWLockWriterLocker) locker = g_rw_lock_writer_locker_new(&historian->model_lock);
    gboolean is_gone = archive_forget(historian->archive, historian->model, path, error);
    g_atomic_int_inc(&historian->forgettings);
    return is_gone;
}

guint historian_forgettings(Historian *historian)
{
    return g_atomic_int_get(&historian->forgettings);
}

guint64 historian_dropped(Historian *historian)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&historian->lock);
    return historian->dropped;
}

GStrv historian_control_problems(Historian *historian)
{
    return control_get_problems(historian->control);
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
    g_autoptr(Rules) rules = control_get_rules(historian->control);
    filter_set_rules(import->filter, rules);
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
