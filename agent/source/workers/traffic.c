#include "source/workers/traffic.h"

#include "base/path.h"
#include "source/common/names.h"

/* A server drops an upload that is silent for long. */
#define LONGEST_GIVING_WAY (10 * G_TIME_SPAN_SECOND)

typedef struct {
    char *path;
    char *folded; /* if it is the other spellings of the path that are closed; else NULL */
    gint64 opening;
} Closing;

struct Traffic {
    GMutex lock;
    GCond released;
    guint claims[PRECEDENCE_COUNT];
    GArray *closings;
    gint64 last_transfer;
};

static void closing_clear(gpointer data)
{
    Closing *closing = data;
    g_free(closing->path);
    g_free(closing->folded);
}

Traffic *traffic_new(void)
{
    Traffic *traffic = g_atomic_rc_box_new0(Traffic);
    g_mutex_init(&traffic->lock);
    g_cond_init(&traffic->released);
    traffic->closings = g_array_new(FALSE, FALSE, sizeof(Closing));
    g_array_set_clear_func(traffic->closings, closing_clear);
    return traffic;
}

Traffic *traffic_ref(Traffic *traffic)
{
    return g_atomic_rc_box_acquire(traffic);
}

static void traffic_clear(gpointer data)
{
    Traffic *traffic = data;
    g_array_unref(traffic->closings);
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

static void add_closing(Traffic *traffic, Closing closing, GTimeSpan time)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    closing.opening = g_get_monotonic_time() + time;
    g_array_append_val(traffic->closings, closing);
}

void traffic_close_folder(Traffic *traffic, const char *folder, GTimeSpan time)
{
    add_closing(traffic, (Closing){g_strdup(folder)}, time);
}

void traffic_close_other_spellings(Traffic *traffic, const char *path, GTimeSpan time)
{
    if (time > 0)
        add_closing(traffic, (Closing){g_strdup(path), name_fold(path)}, time);
}

static gboolean holds_up(const Closing *closing, const char *path, const char *folded)
{
    gboolean is_below = path_below(path, closing->path) != NULL;
    return closing->folded == NULL ? is_below
                                   : !is_below && path_below(folded, closing->folded) != NULL;
}

static GTimeSpan time_until_open(Traffic *traffic, const char *path)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&traffic->lock);
    if (traffic->closings->len == 0)
        return 0;
    g_autofree char *folded = name_fold(path);
    gint64 now = g_get_monotonic_time();
    GTimeSpan longest = 0;
    for (guint i = traffic->closings->len; i-- > 0;) {
        const Closing *closing = &g_array_index(traffic->closings, Closing, i);
        if (closing->opening <= now)
            g_array_remove_index_fast(traffic->closings, i);
        else if (holds_up(closing, path, folded))
            longest = MAX(longest, closing->opening - now);
    }
    return longest;
}

void traffic_await_open(Traffic *traffic, const char *path)
{
    GTimeSpan left = time_until_open(traffic, path);
    if (left > 0)
        g_usleep(left);
}
