#include "source/workers/workers.h"

#include "base/fd.h"
#include "base/priority.h"

#define MOST_IDLE_THREADS 16

typedef struct {
    Workers *workers;
    GCond has_work;
    GQueue waiting;
    guint idle_threads; /* with those that are about to look for a job */
} Pool;

struct Workers {
    GMutex lock;
    Pool prompt; /* two, because a thread cannot take a priority back */
    Pool background;
    gboolean is_closed;
};

Workers *workers_new(void)
{
    Workers *workers = g_atomic_rc_box_new0(Workers);
    g_mutex_init(&workers->lock);
    workers->prompt.workers = workers->background.workers = workers;
    g_cond_init(&workers->prompt.has_work);
    g_cond_init(&workers->background.has_work);
    return workers;
}

static void workers_clear(gpointer data)
{
    Workers *workers = data;
    g_cond_clear(&workers->prompt.has_work);
    g_cond_clear(&workers->background.has_work);
    g_mutex_clear(&workers->lock);
}

/* NULL if the calling thread is no longer needed. */
static Job *take_job(Pool *pool)
{
    Workers *workers = pool->workers;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&workers->lock);
    while (pool->waiting.length == 0 && !workers->is_closed &&
           pool->idle_threads <= MOST_IDLE_THREADS)
        g_cond_wait(&pool->has_work, &workers->lock);
    pool->idle_threads--;
    return g_queue_pop_head(&pool->waiting);
}

static gpointer work(gpointer data)
{
    Pool *pool = data;
    Workers *workers = pool->workers;
    fd_isolate_thread(NULL, 0);
    if (pool == &workers->background)
        priority_lower_thread();
    for (Job *job = NULL; (job = take_job(pool)) != NULL; job_unref(job)) {
        Result result = job_perform(job);
        /* Before the caller hears of it, so that its next job starts no new thread. */
        g_mutex_lock(&workers->lock);
        pool->idle_threads++;
        g_mutex_unlock(&workers->lock);
        job_finish(job, result);
    }
    g_atomic_rc_box_release_full(workers, workers_clear);
    return NULL;
}

static Pool *pool_for(Workers *workers, const Job *job)
{
    return job->is_prompt ? &workers->prompt : &workers->background;
}

void workers_submit(Workers *workers, Job *job)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&workers->lock);
    Pool *pool = pool_for(workers, job);
    g_queue_push_tail(&pool->waiting, job_ref(job));
    if (pool->waiting.length > pool->idle_threads) {
        pool->idle_threads++;
        g_atomic_rc_box_acquire(workers);
        g_thread_unref(g_thread_new("source", work, pool));
    } else {
        g_cond_signal(&pool->has_work);
    }
}

gboolean workers_withdraw(Workers *workers, Job *job)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&workers->lock);
    if (!g_queue_remove(&pool_for(workers, job)->waiting, job))
        return FALSE;
    job_unref(job);
    return TRUE;
}

void workers_close(Workers *workers)
{
    g_mutex_lock(&workers->lock);
    workers->is_closed = TRUE;
    g_cond_broadcast(&workers->prompt.has_work);
    g_cond_broadcast(&workers->background.has_work);
    g_mutex_unlock(&workers->lock);
    g_atomic_rc_box_release_full(workers, workers_clear);
}
