#include "hoard/ops/freshen.h"

#include "base/log.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/merge.h"

#define FRESH_FOR (3 * G_TIME_SPAN_SECOND)
#define THREADS 4
#define MOST_QUEUED 256
#define MOST_REMEMBERED 4096

/* Callers wait at most this long at a stretch, and one part in WAIT_RARITY of the time. */
#define LONGEST_WAIT (300 * G_TIME_SPAN_MILLISECOND)
#define WAIT_RARITY 20

struct Freshener {
    Remote *remote;
    Follower *follower;
    GMutex lock;
    GCond finished;
    GThreadPool *pool;   /* NULL once stopped */
    GHashTable *started; /* folder id → when its last refresh was asked for */
    GHashTable *running; /* folder ids */
    gint64 waits_paid_off;
};

static Result refresh_now(Remote *remote, gint64 folder)
{
    if (hoard_spares_sources(remote->location->hoard))
        return RESULT_NOTHING_TO_DO;
    RETURN_UNLESS_OK(merge_folder(remote, folder, &(Refresh){&(Waiter){.is_brief = TRUE}}));
    return follow_briefly(remote, folder);
}

static void refresh(gpointer folder, gpointer data)
{
    Freshener *freshener = data;
    Result result = refresh_now(freshener->remote, KEY_ID(folder));
    log_local_failure("refreshing a folder", result);
    if (result.outcome == OUTCOME_DEFERRED)
        follower_wake(freshener->follower);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&freshener->lock);
    g_hash_table_remove(freshener->running, folder);
    g_cond_broadcast(&freshener->finished);
}

Freshener *freshener_new(Remote *remote, Follower *follower)
{
    Freshener *freshener = g_new0(Freshener, 1);
    freshener->remote = remote;
    freshener->follower = follower;
    freshener->pool = g_thread_pool_new(refresh, freshener, THREADS, FALSE, NULL);
    freshener->started = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    freshener->running = g_hash_table_new(NULL, NULL);
    g_mutex_init(&freshener->lock);
    g_cond_init(&freshener->finished);
    return freshener;
}

void freshener_stop(Freshener *freshener)
{
    g_mutex_lock(&freshener->lock);
    GThreadPool *pool = g_steal_pointer(&freshener->pool);
    g_mutex_unlock(&freshener->lock);
    if (pool != NULL)
        g_thread_pool_free(pool, TRUE, TRUE);
}

void freshener_free(Freshener *freshener)
{
    g_hash_table_unref(freshener->started);
    g_hash_table_unref(freshener->running);
    g_mutex_clear(&freshener->lock);
    g_cond_clear(&freshener->finished);
    g_free(freshener);
}

static gboolean start(Freshener *freshener, gpointer folder, gint64 now)
{
    const gint64 *started = g_hash_table_lookup(freshener->started, folder);
    if ((started != NULL && now - *started < FRESH_FOR) || freshener->pool == NULL ||
        g_hash_table_size(freshener->running) >= MOST_QUEUED ||
        !remote_is_connected(freshener->remote) || !g_hash_table_add(freshener->running, folder))
        return FALSE;
    if (g_hash_table_size(freshener->started) >= MOST_REMEMBERED)
        g_hash_table_remove_all(freshener->started);
    g_hash_table_insert(freshener->started, folder, g_memdup2(&now, sizeof now));
    g_thread_pool_push(freshener->pool, folder, NULL);
    return TRUE;
}

void freshen_folder(Freshener *freshener, gint64 folder)
{
    gint64 now = g_get_monotonic_time();
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&freshener->lock);
    if (!start(freshener, ID_KEY(folder), now))
        return;

    GTimeSpan owed = MAX(freshener->waits_paid_off - now, 0) / WAIT_RARITY;
    while (g_hash_table_contains(freshener->running, ID_KEY(folder)) &&
           g_cond_wait_until(&freshener->finished, &freshener->lock, now + LONGEST_WAIT - owed))
        continue;
    GTimeSpan waited = MIN(g_get_monotonic_time() - now, MAX(LONGEST_WAIT - owed, 0));
    freshener->waits_paid_off = MAX(freshener->waits_paid_off, now) + waited * WAIT_RARITY;
}
