/* GLib's threads, locks and thread pools, on the scheduler. */
#include "machine/scheduler.h"
#include "machine/wrap.h"

/* The two words of a GMutex. */
#define IS_LOCKED(mutex) ((mutex)->i[0])
#define IS_AWAITED(mutex) ((mutex)->i[1])

typedef struct {
    GThreadPool public;
    GQueue items;
    GCompareDataFunc compare;
    gpointer compare_data;
    int most_threads;
    int threads;
} Pool;

WRAP(void, g_mutex_lock, GMutex *mutex)
{
    scheduler_preempt();
    while (IS_LOCKED(mutex)) {
        IS_AWAITED(mutex) = TRUE;
        scheduler_wait(mutex, NEVER);
    }
    IS_LOCKED(mutex) = TRUE;
}

WRAP(gboolean, g_mutex_trylock, GMutex *mutex)
{
    gboolean is_free = !IS_LOCKED(mutex);
    IS_LOCKED(mutex) = TRUE;
    return is_free;
}

WRAP(void, g_mutex_unlock, GMutex *mutex)
{
    g_assert_true(IS_LOCKED(mutex));
    if (IS_AWAITED(mutex))
        scheduler_wake_all(mutex);
    IS_LOCKED(mutex) = IS_AWAITED(mutex) = FALSE;
}

WRAP(void, g_mutex_init, GMutex *mutex)
{
    IS_LOCKED(mutex) = IS_AWAITED(mutex) = FALSE;
}

WRAP(gboolean, g_cond_wait_until, GCond *cond, GMutex *mutex, gint64 deadline)
{
    g_mutex_unlock(mutex);
    gboolean was_woken = scheduler_wait(cond, deadline);
    g_mutex_lock(mutex);
    return was_woken;
}

WRAP(void, g_cond_wait, GCond *cond, GMutex *mutex)
{
    g_cond_wait_until(cond, mutex, NEVER);
}

WRAP(void, g_cond_signal, GCond *cond)
{
    scheduler_wake_one(cond);
}

WRAP(void, g_cond_broadcast, GCond *cond)
{
    scheduler_wake_all(cond);
}

WRAP(GThread *, g_thread_new, const char *name, GThreadFunc func, gpointer data)
{
    return (GThread *)scheduler_spawn(name, func, data);
}

WRAP(gpointer, g_thread_join, GThread *thread)
{
    return scheduler_join((Coroutine *)thread);
}

WRAP(GThread *, g_thread_self, void)
{
    return (GThread *)scheduler_current();
}

WRAP(void, g_thread_unref, GThread *thread)
{
}

static gpointer serve(gpointer data)
{
    Pool *pool = data;
    while (!g_queue_is_empty(&pool->items))
        pool->public.func(g_queue_pop_head(&pool->items), pool->public.user_data);
    pool->threads--;
    scheduler_wake_all(pool);
    return NULL;
}

WRAP(GThreadPool *, g_thread_pool_new, GFunc func, gpointer user_data, int most_threads,
     gboolean is_exclusive, GError **error)
{
    Pool *pool = g_new(Pool, 1);
    *pool = (Pool){{func, user_data}, .most_threads = most_threads < 0 ? G_MAXINT : most_threads};
    return &pool->public;
}

WRAP(void, g_thread_pool_set_sort_function, Pool *pool, GCompareDataFunc compare, gpointer data)
{
    pool->compare = compare;
    pool->compare_data = data;
}

WRAP(gboolean, g_thread_pool_push, Pool *pool, gpointer item, GError **error)
{
    if (pool->compare != NULL)
        g_queue_insert_sorted(&pool->items, item, pool->compare, pool->compare_data);
    else
        g_queue_push_tail(&pool->items, item);
    if (pool->threads < pool->most_threads) {
        pool->threads++;
        scheduler_spawn("pool", serve, pool);
    }
    return TRUE;
}

WRAP(void, g_thread_pool_free, Pool *pool, gboolean drops_items, gboolean waits)
{
    if (drops_items)
        g_queue_clear(&pool->items);
    while (waits && pool->threads > 0)
        scheduler_wait(pool, NEVER);
    if (pool->threads == 0)
        g_free(pool);
}
