#include "source/workers/traffic.h"

#include "base/path.h"

/* A server drops an upload that is silent for long. */
#define LONGEST_GIVING_WAY (10 * G_TIME_SPAN_SECOND)

struct Traffic {
    GMutex lock;
    GCond released;
    guint claims[PRECEDENCE_COUNT];
    GHashTable *closed; /* folder → when it opens again */
    gint64 last_transfer;
};

Traffic *traffic_new(void)
{
    Traffic *traffic = g_atomic_rc_box_new0(Traffic);
    g_mutex_init(&traffic->lock);
    g_cond_init(&traffic->released);
    traffic->closed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return traffic;
}

Traffic *traffic_ref(Traffic *traffic)
{
    return g_atomic_rc_box_acquire(traffic);
}

static void traffic_clear(gpointer data)
{
    Traffic *traffic = data;
    g_hash_table_unref(traffic->closed);
    g_cond_clear(&traffic->released);
    g_mutex_clear(&traffic->lock);
}

void traffic_unref(Traffic *traffic)
{
    g_atomic_rc_box_release_full(traffic, traffic_clear);
}

void traffic_note_transfer(Traffic *traffic)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    traffic->last_transfer = g_get_monotonic_time();
}

gint64 traffic_get_last_transfer(Traffic *traffic)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    return traffic->last_transfer;
}

void traffic_claim(Traffic *traffic, Precedence precedence)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    traffic->claims[precedence]++;
}

void traffic_release(Traffic *traffic, Precedence precedence)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    traffic->claims[precedence]--;
    g_cond_broadcast(&traffic->released);
}

static gboolean is_outranked(const Traffic *traffic, Precedence precedence)
{
    for (Precedence other = PRECEDENCE_FIRST; other < precedence; other++) {
        if (traffic->claims[other] > 0)
            return TRUE;
    }
    return FALSE;
}

void traffic_give_way(Traffic *traffic, Precedence precedence)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    gint64 deadline = g_get_monotonic_time() + LONGEST_GIVING_WAY;
    while (is_outranked(traffic, precedence)) {
        if (!g_cond_wait_until(&traffic->released, &traffic->lock, deadline))
            break;
    }
}

void traffic_close_folder(Traffic *traffic, const char *folder, GTimeSpan time)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    gint64 opening = g_get_monotonic_time() + time;
    g_hash_table_insert(traffic->closed, g_strdup(folder), g_memdup2(&opening, sizeof opening));
}

static GTimeSpan time_until_open(Traffic *traffic, const char *path)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    GHashTableIter closed;
    gpointer folder = NULL;
    gpointer opening = NULL;
    GTimeSpan longest = 0;
    g_hash_table_iter_init(&closed, traffic->closed);
    while (g_hash_table_iter_next(&closed, &folder, &opening)) {
        GTimeSpan left = *(gint64 *)opening - g_get_monotonic_time();
        if (left <= 0)
            g_hash_table_iter_remove(&closed);
        else if (path_below(path, folder) != NULL)
            longest = MAX(longest, left);
    }
    return longest;
}

void traffic_await_open(Traffic *traffic, const char *path)
{
    GTimeSpan left = time_until_open(traffic, path);
    if (left > 0)
        g_usleep(left);
}
