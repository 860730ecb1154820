#include "history/history.h"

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

struct History {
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
static Turn await_turn(History *history)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&history->lock);
    while (!history->is_stopping && history->flushes_asked == history->flushes_done) {
        gint64 due_us = MIN(history->due_us, history->release_us);
        if (due_us == NEVER)
            g_cond_wait(&history->work, &history->lock);
        else if (due_us <= g_get_monotonic_time())
            break;
        else
            g_cond_wait_until(&history->work, &history->lock, due_us);
    }
    Turn turn = {history->queue, history->flushes_asked,
                 history->flushes_asked != history->flushes_done, history->is_stopping};
    history->queue = batch_new();
    history->due_us = NEVER;
    return turn;
}

static void store(History *history, const Batch *batch)
{
    if (batch->accesses->len == 0)
        return;
    g_autoptr(GRWLockWriterLocker) locker = g_rw_lock_writer_locker_new(&history->model_lock);
    for (guint i = 0; i < batch->accesses->len; i++)
        model_learn(history->model, batch_get(batch, i));
    if (history->model->rows->len > MODEL_FILES_MAX)
        model_shrink(history->model, MODEL_FILES_MAX / 10 * 9);
    archive_append(history->archive, batch, history->model);
}

static void collect(const Access *access, gpointer batch)
{
    batch_add(*(Batch **)batch, access);
}

static void follow_control_file(History *history)
{
    g_autoptr(Rules) rules = control_get_rules(history->control);
    filter_set_rules(history->filter, rules);
    if (rules == history->model->rules) /* which only this thread sets */
        return;
    g_autoptr(GRWLockWriterLocker) locker = g_rw_lock_writer_locker_new(&history->model_lock);
    model_set_rules(history->model, rules);
}

static void digest(History *history, const Turn *turn)
{
    g_autoptr(Batch) passed = history->passed = batch_new();
    gint64 now_us = g_get_real_time();
    follow_control_file(history);
    for (guint i = 0; i < turn->batch->accesses->len; i++)
        filter_submit(history->filter, batch_get(turn->batch, i));
    if (turn->is_flush || turn->is_last)
        filter_flush(history->filter);
    gint64 wait_us = filter_advance(history->filter, now_us);
    history->release_us =
        wait_us < 0 ? NEVER : g_get_monotonic_time() + MAX(wait_us, BATCH_DELAY_US);

    store(history, passed);
    for (guint i = 0; i < passed->accesses->len && history->on_meaningful != NULL; i++)
        history->on_meaningful(batch_get(passed, i), history->user_data);
}

static gpointer run(gpointer data)
{
    History *history = data;
    for (Turn turn = {0}; !turn.is_last;) {
        turn = await_turn(history);
        digest(history, &turn);
        batch_free(turn.batch);
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&history->lock);
        history->flushes_done = turn.flushes;
        g_cond_broadcast(&history->progress);
    }
    return NULL;
}

History *history_new(const char *path, AccessFunc on_meaningful, gpointer user_data, GError **error)
{
    Model *model;
    Archive *archive = archive_open(path, HISTORY_BYTES, &model, error);
    if (archive == NULL)
        return NULL;
    History *history = g_new0(History, 1);
    history->on_meaningful = on_meaningful;
    history->user_data = user_data;
    history->archive = archive;
    history->model = model;
    history->queue = batch_new();
    history->control = control_new();
    history->filter = filter_new(collect, &history->passed);
    history->due_us = history->release_us = NEVER;
    g_rw_lock_init(&history->model_lock);
    g_mutex_init(&history->lock);
    g_cond_init(&history->work);
    g_cond_init(&history->progress);
    history->thread = g_thread_new("history", run, history);
    return history;
}

void history_free(History *history)
{
    g_mutex_lock(&history->lock);
    history->is_stopping = TRUE;
    g_cond_signal(&history->work);
    g_mutex_unlock(&history->lock);
    g_thread_join(history->thread);

    archive_close(history->archive, history->model);
    model_free(history->model);
    filter_free(history->filter);
    control_free(history->control);
    batch_free(history->queue);
    g_rw_lock_clear(&history->model_lock);
    g_mutex_clear(&history->lock);
    g_cond_clear(&history->work);
    g_cond_clear(&history->progress);
    g_free(history);
}

static void set_due(History *history, gint64 due_us)
{
    history->due_us = due_us;
    g_cond_signal(&history->work);
}

void history_submit(History *history, const Access *access)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&history->lock);
    gboolean is_miss = (access->flags & ACCESS_FLAG_MISSED) != 0;
    guint waiting = history->queue->accesses->len;
    if (waiting >= QUEUE_ACCESSES + (is_miss ? QUEUE_RESERVE : 0)) {
        history->dropped++;
        return;
    }
    batch_add(history->queue, access);
    if (is_miss || waiting == BATCH_ACCESSES)
        set_due(history, 0);
    else if (waiting == 0)
        set_due(history, g_get_monotonic_time() + BATCH_DELAY_US);
}

void history_flush(History *history)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&history->lock);
    guint64 ticket = ++history->flushes_asked;
    g_cond_signal(&history->work);
    while (history->flushes_done < ticket)
        g_cond_wait(&history->progress, &history->lock);
}

Plan *history_plan(History *history, const PlanRequest *request)
{
    history_flush(history);
    g_autoptr(GRWLockReaderLocker) locker = g_rw_lock_reader_locker_new(&history->model_lock);
    return planner_plan(history->model, request);
}

void history_read(History *history, void (*func)(const Model *model, gpointer user_data),
                  gpointer user_data)
{
    history_flush(history);
    g_autoptr(GRWLockReaderLocker) locker = g_rw_lock_reader_locker_new(&history->model_lock);
    func(history->model, user_data);
}

gboolean history_forget(History *history, const char *path, GError **error)
{
    history_flush(history);
    g_autoptr(GRWLockWriterLocker) locker = g_rw_lock_writer_locker_new(&history->model_lock);
    gboolean is_gone = archive_forget(history->archive, history->model, path, error);
    g_atomic_int_inc(&history->forgettings);
    return is_gone;
}

guint history_forgettings(History *history)
{
    return g_atomic_int_get(&history->forgettings);
}

guint64 history_dropped(History *history)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&history->lock);
    return history->dropped;
}

GStrv history_control_problems(History *history)
{
    return control_get_problems(history->control);
}

struct HistoryImport {
    History *history;
    Filter *filter;
    Batch *passed;
    guint64 count;
};

HistoryImport *history_import_begin(History *history)
{
    HistoryImport *import = g_new(HistoryImport, 1);
    *import = (HistoryImport){history, filter_new(collect, &import->passed), batch_new(), 0};
    g_autoptr(Rules) rules = control_get_rules(history->control);
    filter_set_rules(import->filter, rules);
    return import;
}

static void store_imported(HistoryImport *import)
{
    g_autoptr(Batch) passed = import->passed;
    import->passed = batch_new();
    import->count += passed->accesses->len;
    store(import->history, passed);
}

void history_import_add(HistoryImport *import, const Access *access)
{
    filter_submit(import->filter, access);
    if (import->passed->accesses->len >= BATCH_ACCESSES)
        store_imported(import);
}

guint64 history_import_end(HistoryImport *import)
{
    filter_flush(import->filter);
    store_imported(import);
    guint64 count = import->count;
    filter_free(import->filter);
    batch_free(import->passed);
    g_free(import);
    return count;
}
