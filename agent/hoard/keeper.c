#include "hoard/keeper.h"

#include <errno.h>

#include "base/routine.h"
#include "hoard/copies.h"
#include "hoard/follow.h"
#include "hoard/health.h"
#include "hoard/index.h"
#include "hoard/scan.h"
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

struct Keeper {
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
static void poll_hoarded_folders(Keeper *keeper)
{
    Location *location = keeper->location;
    hoard_begin(location->hoard);
    g_autoptr(GArray) folders =
        hoard_collect_ids(db_query(location->hoard->db, "folders-with-copies", "iid", location->id,
                                   keeper->last_polled_folder, FOLDERS_PER_ROUND));
    hoard_commit(location->hoard, 0);
    for (guint i = 0; i < folders->len; i++) {
        keeper->last_polled_folder = g_array_index(folders, gint64, i);
        index_refresh_folder(location, keeper->last_polled_folder, &(Refresh){0});
    }
    if (folders->len < FOLDERS_PER_ROUND)
        keeper->last_polled_folder = 0;
}

static void follow_source(Keeper *keeper)
{
    Location *location = keeper->location;
    int state_changes = g_atomic_int_get(&keeper->state_changes);
    gboolean has_reconnected = state_changes != keeper->caught_up_with;
    keeper->caught_up_with = state_changes;

    if (has_reconnected) {
        sender_wake(location->sender, 0);
        hoard_ask_for_fill(location->hoard);
        location->hoard->listener.folder_found(location->source_path, location->hoard->user_data);
    }
    if (has_reconnected ? scan_is_affordable(location, RARITY_AFTER_RECONNECTING, 0)
                        : scan_is_affordable(location, RARITY_WHILE_CONNECTED, G_TIME_SPAN_MINUTE))
        scan_location(location, FALSE, NULL);
    else
        poll_hoarded_folders(keeper);
    follower_wake(location->follower);
    /* Again, for what only the scan has found. */
    if (has_reconnected)
        hoard_ask_for_fill(location->hoard);
}

static GTimeSpan choose_interval(Keeper *keeper)
{
    if (keeper->failures > 0 && keeper->failures < QUICK_RETRIES)
        return RETRY_INTERVAL;
    if (g_atomic_int_add(&keeper->quiet_rounds, 1) < ROUNDS_BEFORE_REST)
        return ROUND_INTERVAL;
    return keeper->failures > 0 ? OFFLINE_REST_INTERVAL : REST_INTERVAL;
}

static void run_round(gpointer data)
{
    Keeper *keeper = data;
    Location *location = keeper->location;
    gboolean is_thorough = ++keeper->rounds % ROUNDS_PER_THOROUGH_CHECK == 0;
    gboolean is_spared = hoard_spares_sources(location->hoard);
    gboolean is_connected = (is_spared && location_is_connected(location)) ||
                            health_check(location, is_thorough ? HEALTH_THOROUGH : HEALTH_QUICK);
    if (!keeper->is_swept)
        copies_sweep(location);
    keeper->is_swept = TRUE;
    if (is_connected && !is_spared)
        follow_source(keeper);

    keeper->failures = is_connected ? 0 : keeper->failures + 1;
    if (source_get_state(location->source) != SOURCE_SWITCHED_OFF)
        routine_run_within(keeper->routine, choose_interval(keeper));
}

Keeper *keeper_new(Location *location)
{
    Keeper *keeper = g_new0(Keeper, 1);
    keeper->location = location;
    keeper->routine = routine_new("keeper", run_round, keeper);
    return keeper;
}

void keeper_start(Keeper *keeper)
{
    g_atomic_int_set(&keeper->is_started, TRUE);
    routine_run_within(keeper->routine, 0);
}

void keeper_stop(Keeper *keeper)
{
    routine_stop(keeper->routine);
}

void keeper_free(Keeper *keeper)
{
    routine_free(keeper->routine);
    g_free(keeper);
}

void keeper_wake(Keeper *keeper)
{
    if (g_atomic_int_get(&keeper->is_started))
        routine_run_within(keeper->routine, WAKE_DELAY);
}

void keeper_note_interest(Keeper *keeper)
{
    if (g_atomic_int_get(&keeper->quiet_rounds) > 0 &&
        g_atomic_int_exchange(&keeper->quiet_rounds, 0) > ROUNDS_BEFORE_REST)
        keeper_wake(keeper);
}

void keeper_note_state_change(Keeper *keeper)
{
    g_atomic_int_inc(&keeper->state_changes);
    keeper_wake(keeper);
}

int keeper_sync(Location *location, const Errand *errand)
{
    if (!health_check(location, HEALTH_THOROUGH))
        return ENETDOWN;
    int error = sender_send_now(location->sender, errand);
    if (error == 0)
        error = scan_location(location, FALSE, errand);
    /* The scan may have found that something must be sent again. */
    if (error == 0)
        error = sender_send_now(location->sender, errand);
    if (error == 0)
        error = follow_all(location);
    location_await_names(location);
    return error;
}
