#include "hoard/top/monitor.h"

#include "base/log.h"
#include "base/routine.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/space.h"
#include "hoard/pull/health.h"
#include "hoard/pull/merge.h"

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
    Remote *remote;
    Scanner *scanner;
    Follower *follower;
    Sender *sender;
    Routine *routine;
    int is_started;    /* atomic */
    int state_changes; /* atomic */
    int quiet_rounds;  /* atomic */

    /* For the routine alone. */
    int caught_up_with; /* a value of state_changes */
    guint rounds;
    guint failures;
    gint64 last_polled_folder;
};

/* The kernel tells nothing of other machines' changes, so hoarded folders are listed in turn. */
static Result poll_hoarded_folders(Monitor *monitor)
{
    Location *location = monitor->remote->location;
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    g_autoptr(GArray) folders =
        nodes_folders_with_copies(location, monitor->last_polled_folder, FOLDERS_PER_ROUND);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    for (guint i = 0; i < folders->len; i++) {
        monitor->last_polled_folder = g_array_index(folders, gint64, i);
        log_local_failure(
            "listing a folder",
            merge_folder(monitor->remote, monitor->last_polled_folder, &(Refresh){0}));
    }
    if (folders->len < FOLDERS_PER_ROUND)
        monitor->last_polled_folder = 0;
    return RESULT_OK;
}

static void follow_source(Monitor *monitor)
{
    Location *location = monitor->remote->location;
    int state_changes = g_atomic_int_get(&monitor->state_changes);
    gboolean has_reconnected = state_changes != monitor->caught_up_with;
    monitor->caught_up_with = state_changes;

    if (has_reconnected) {
        sender_wake(monitor->sender, 0);
        hoard_ask_for_fill(location->hoard);
        location->hoard->listener.folder_found(location->source_path, location->hoard->user_data);
    }
    gboolean scans =
        has_reconnected
            ? scanner_is_affordable(monitor->scanner, RARITY_AFTER_RECONNECTING, 0)
            : scanner_is_affordable(monitor->scanner, RARITY_WHILE_CONNECTED, G_TIME_SPAN_MINUTE);
    log_failure("listing the source",
                scans ? scanner_run(monitor->scanner, FALSE, NULL) : poll_hoarded_folders(monitor));
    follower_wake(monitor->follower);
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
    Remote *remote = monitor->remote;
    HealthDepth depth =
        ++monitor->rounds % ROUNDS_PER_THOROUGH_CHECK == 0 ? HEALTH_THOROUGH : HEALTH_QUICK;
    gboolean is_spared = hoard_spares_sources(remote->location->hoard);
    gboolean is_connected = (is_spared && remote_is_connected(remote)) ||
                            log_failure("checking a source", health_check(remote, depth));
    if (is_connected)
        log_failure("making room", space_give_way(remote->location));
    if (is_connected && !is_spared)
        follow_source(monitor);

    monitor->failures = is_connected ? 0 : monitor->failures + 1;
    if (source_get_state(remote->source) != SOURCE_SWITCHED_OFF)
        routine_run_within(monitor->routine, choose_interval(monitor));
}

Monitor *monitor_new(Remote *remote, Scanner *scanner, Follower *follower, Sender *sender)
{
    Monitor *monitor = g_new(Monitor, 1);
    *monitor = (Monitor){remote, scanner, follower, sender};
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
