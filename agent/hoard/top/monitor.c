#include "hoard/top/monitor.h"

#include <errno.h>

#include "base/routine.h"
#include "hoard/local/copies.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/health.h"
#include "hoard/pull/merge.h"
#include "hoard/pull/scan.h"
#include "hoard/send/sender.h"

#define ROUND_INTERVAL (10 * G_TIME_SPAN_SECOND)
#define RETRY_INTERVAL (2 * G_TIME_SPAN_SECOND)

/* Once nobody has used or asked about the location for a few rounds, they come further apart. */
#define ROUNDS_BEFORE_REST 3
#define REST_INTERVAL (3 * G_TIME_SPAN_MINUTE)
#define OFFLINE_REST_INTERVAL G_TIME_SPAN_MINUTE

#define WAKE_DELAY (50 * G_TIME_SPAN_MILLISECOND)
#define ROUNDS_PER_THOROUGH_CHECK 3
#define QUICK_RETRIES 30
#define FOLDERS_PER_ROUND 32

/* Scanning takes at most one part in so many of the time. */
#define RARITY_AFTER_RECONNECTING 10
#define RARITY_WHILE_CONNECTED 2000

struct Monitor {
    Location *location;
    Routine *routine;
    int is_started;    /* atomic */
    int state_changes; /* atomic */
    int quiet_rounds;  /* atomic */

    /* For the routine alone. */
    int caught_up_with; /* a value of state_changes */
    gboolean is_swept;
    guint rounds;
    guint failures;
    gint64 last_polled_folder;
};

/* The kernel tells nothing of other machines' changes, so hoarded folders are listed in turn. */
static void poll_hoarded_folders(Monitor *monitor)
{
    Location *location = monitor->location;
    hoard_begin(location->hoard);
    g_autoptr(GArray) folders =
        hoard_collect_ids(db_query(location->hoard->db, "folders-with-copies", "iid", location->id,
                                   monitor->last_polled_folder, FOLDERS_PER_ROUND));
    hoard_commit(location->hoard, 0);
    for (guint i = 0; i < folders->len; i++) {
        monitor->last_polled_folder = g_array_index(folders, gint64, i);
        index_refresh_folder(location, monitor->last_polled_folder, &(Refresh){0});
    }
    if (folders->len < FOLDERS_PER_ROUND)
        monitor->last_polled_folder = 0;
}

static void follow_source(Monitor *monitor)
{
    Location *location = monitor->location;
    int state_changes = g_atomic_int_get(&monitor->state_changes);
    gboolean has_reconnected = state_changes != monitor->caught_up_with;
    monitor->caught_up_with = state_changes;

    if (has_reconnected) {
        sender_wake(location->sender, 0);
        hoard_ask_for_fill(location->hoard);
        location->hoard->listener.folder_found(location->source_path, location->hoard->user_data);
    }
    if (has_reconnected ? scan_is_affordable(location, RARITY_AFTER_RECONNECTING, 0)
                        : scan_is_affordable(location, RARITY_WHILE_CONNECTED, G_TIME_SPAN_MINUTE))
        scan_location(location, FALSE, NULL);
    else
        poll_hoarded_folders(monitor);
    follower_wake(location->follower);
    /* Again, for what only the scan has found. */
    if (has_reconnected)
        hoard_ask_for_fill(location->hoard);
}

static GTimeSpan choose_interval(Monitor *monitor)
{
    if (monitor->failures > 0 && monitor->failures < QUICK_RETRIES)
        return RETRY_INTERVAL;
    if (g_atomic_int_add(&monitor->quiet_rounds, 1) < ROUNDS_BEFORE_REST)
        return ROUND_INTERVAL;
    return monitor->failures > 0 ? OFFLINE_REST_INTERVAL : REST_INTERVAL;
}

static void run_round(gpointer data)
{
    Monitor *monitor = data;
    Location *location = monitor->location;
    gboolean is_thorough = ++monitor->rounds % ROUNDS_PER_THOROUGH_CHECK == 0;
    gboolean is_spared = hoard_spares_sources(location->hoard);
    gboolean is_connected = (is_spared && location_is_connected(location)) ||
                            health_check(location, is_thorough ? HEALTH_THOROUGH : HEALTH_QUICK);
    if (!monitor->is_swept)
        copies_sweep(location);
    monitor->is_swept = TRUE;
    if (is_connected && !is_spared)
        follow_source(monitor);

    monitor->failures = is_connected ? 0 : monitor->failures + 1;
    if (source_get_state(location->source) != SOURCE_SWITCHED_OFF)
        routine_run_within(monitor->routine, choose_interval(monitor));
}

Monitor *monitor_new(Location *location)
{
    Monitor *monitor = g_new0(Monitor, 1);
    monitor->location = location;
    monitor->routine = routine_new("monitor", run_round, monitor);
    return monitor;
}

void monitor_start(Monitor *monitor)
{
    g_atomic_int_set(&monitor->is_started, TRUE);
    routine_run_within(monitor->routine, 0);
}

void monitor_stop(Monitor *monitor)
{
    routine_stop(monitor->routine);
}

void monitor_free(Monitor *monitor)
{
    routine_free(monitor->routine);
    g_free(monitor);
}

void monitor_wake(Monitor *monitor)
{
    if (g_atomic_int_get(&monitor->is_started))
        routine_run_within(monitor->routine, WAKE_DELAY);
}

void monitor_note_interest(Monitor *monitor)
{
    if (g_atomic_int_get(&monitor->quiet_rounds) > 0 &&
        g_atomic_int_exchange(&monitor->quiet_rounds, 0) > ROUNDS_BEFORE_REST)
        monitor_wake(monitor);
}

void monitor_note_state_change(Monitor *monitor)
{
    g_atomic_int_inc(&monitor->state_changes);
    monitor_wake(monitor);
}

int monitor_sync(Location *location, const Progress *progress)
{
    if (!health_check(location, HEALTH_THOROUGH))
        return ENETDOWN;
    int error = sender_send_now(location->sender, progress);
    if (error == 0)
        error = scan_location(location, FALSE, progress);
    /* The scan may have found that something must be sent again. */
    if (error == 0)
        error = sender_send_now(location->sender, progress);
    if (error == 0)
        error = follow_all(location);
    location_await_names(location);
    return error;
}
