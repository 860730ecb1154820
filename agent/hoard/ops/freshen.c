#include "hoard/ops/freshen.h"

#include "hoard/pull/follow.h"
#include "hoard/pull/merge.h"
#include "hoard/top/monitor.h"

#define FRESH_FOR (3 * G_TIME_SPAN_SECOND)
#define THREADS 4
#define MOST_QUEUED 256
#define MOST_REMEMBERED 4096

/* Callers wait at most this long at a stretch, and one part in WAIT_RARITY of the time. */
#define LONGEST_WAIT (300 * G_TIME_SPAN_MILLISECOND)
#define WAIT_RARITY 20

struct Freshener {
    Location *location;
    GMutex lock;
    GCond finished;
    GThreadPool *pool;   /* NULL once stopped */
    GHashTable *started; /* folder id → when its last refresh was asked for */
    GHashTable *running; /* folder ids */
    gint64 waits_paid_off;
};

static void refresh(gpointer folder, gpointer data)
{
    Freshener *freshener = data;
    if (!hoard_spares_sources(freshener->location->hoard) &&
        index_refresh_folder(freshener->location, KEY_ID(folder),
                             &(Refresh){&(Waiter){.is_brief = TRUE}}) == 0)
        follow_briefly(freshener->location, KEY_ID(folder));
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&freshener->lock);
    g_hash_table_remove(freshener->running, folder);
    g_cond_broadcast(&freshener->finished);
}

Freshener *freshener_new(Location *location)
{
    Freshener *freshener = g_new0(Freshener, 1);
    freshener->location = location;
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
        !location_is_connected(freshener->location) ||
        !g_hash_table_add(freshener->running, folder))
        return FALSE;
    if (g_hash_table_size(freshener->started) >= MOST_REMEMBERED)
        g_hash_table_remove_all(freshener->started);
    g_hash_table_insert(freshener->started, folder, g_memdup2(&now, sizeof now));
    g_thread_pool_push(freshener->pool, folder, NULL);
    return TRUE;
}

void freshen_folder(Location *location, gint64 folder)
{
    Freshener *freshener = location->freshener;
    monitor_note_interest(location->monitor);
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
