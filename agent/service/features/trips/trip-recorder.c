#include "service/features/trips/trip-recorder.h"

#include "base/routine.h"
#include "hoard/index/location.h"
#include "hoard/index/stored-settings.h"
#include "hoard/top/runtime.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"
#include "service/features/trips/trips.h"

#define CHANGE_DELAY (100 * G_TIME_SPAN_MILLISECOND)

/* As much of a trip as a flat battery can take with it. */
#define CHECKPOINT_DELAY (5 * G_TIME_SPAN_MINUTE)

/* A program that misses a whole folder is one event to its user. */
#define NOTICES_MOST 10

#define SINCE_KEY "logbook-since"

typedef enum {
    REACH_UNKNOWN,
    REACH_CONNECTED,
    REACH_OFFLINE
} Reach;

struct TripRecorder {
    Hoard *hoard;
    Signals *signals;
    Routine *routine;
    gint64 awake_offset_ms; /* from the monotonic clock, which stops in suspend */

    GMutex update_lock; /* held for a whole update */
    gint64 checkpoint_ms;

    GMutex lock;
    gint64 offline_since_us; /* 0 unless this run of the agent has seen it offline */
    gboolean has_new_use;
    gboolean is_use_stored;
};

static Moment moment_now(const TripRecorder *recorder)
{
    return (Moment){g_get_real_time() / G_TIME_SPAN_SECOND,
                    recorder->awake_offset_ms + g_get_monotonic_time() / G_TIME_SPAN_MILLISECOND};
}

/* Offline in the sense of GetStatus. */
static Reach find_reach(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    Reach reach = REACH_CONNECTED;
    for (guint i = 0; i < hoard->locations->len; i++) {
        const Location *location = hoard->locations->pdata[i];
        SourceState state = source_get_state(runtime_of(location)->remote->source);
        if (state == SOURCE_UNCHECKED)
            reach = REACH_UNKNOWN;
        else if (state != SOURCE_CONNECTED)
            return REACH_OFFLINE;
    }
    return reach;
}

/* A disconnection that a former run of the agent left open, and is over, ends where it was left. */
static void follow_reach(TripRecorder *recorder, Reach reach, Moment now, gboolean is_stopping)
{
    Hoard *hoard = recorder->hoard;
    gboolean is_open = stored_trips_is_open(hoard);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&recorder->lock);
    if (reach == REACH_OFFLINE && !is_open) {
        stored_trips_open(hoard, now);
        recorder->is_use_stored = recorder->has_new_use = FALSE;
    }
    if (reach == REACH_OFFLINE && recorder->offline_since_us == 0)
        recorder->offline_since_us = g_get_real_time() - CHANGE_DELAY;

    gboolean is_checkpoint_due =
        recorder->has_new_use &&
        (!recorder->is_use_stored ||
         (now.awake_ms - recorder->checkpoint_ms) * G_TIME_SPAN_MILLISECOND >= CHECKPOINT_DELAY);
    if (recorder->offline_since_us != 0 &&
        (is_checkpoint_due || is_stopping || reach == REACH_CONNECTED)) {
        stored_trips_extend(hoard, now, recorder->has_new_use);
        recorder->is_use_stored |= recorder->has_new_use;
        recorder->has_new_use = FALSE;
        recorder->checkpoint_ms = now.awake_ms;
    }
    if (reach == REACH_CONNECTED && is_open)
        stored_trips_close(hoard);
    if (reach == REACH_CONNECTED)
        recorder->offline_since_us = 0;
}

static gboolean update(TripRecorder *recorder, gboolean is_stopping, GError **error)
{
    Hoard *hoard = recorder->hoard;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&recorder->update_lock);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Moment now = moment_now(recorder);
    /* By then the sources are closed, which is no disconnection. */
    follow_reach(recorder, is_stopping ? REACH_UNKNOWN : find_reach(hoard), now, is_stopping);
    g_auto(GStrv) missed = stored_trips_time_new_misses(hoard, now.awake_ms, NOTICES_MOST);
    if (!commit_update(&transaction, error))
        return FALSE;
    for (char **path = missed; *path != NULL; path++) {
        g_auto(GVariantDict) details = G_VARIANT_DICT_INIT(NULL);
        put_path(&details, "path", *path);
        signals_send_notice(recorder->signals, "miss", g_variant_dict_end(&details));
    }
    return TRUE;
}

static void update_or_log(TripRecorder *recorder, gboolean is_stopping)
{
    g_autoptr(GError) error = NULL;
    if (!update(recorder, is_stopping, &error))
        log_error("recording a trip", error);
}

static void on_due(gpointer recorder)
{
    update_or_log(recorder, FALSE);
}

static void note_change(gpointer recorder)
{
    routine_run_within(((TripRecorder *)recorder)->routine, CHANGE_DELAY);
}

static void note_access(const Access *access, gpointer data)
{
    TripRecorder *recorder = data;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&recorder->lock);
    if (access->path == NULL || recorder->offline_since_us == 0 ||
        access->time_us < recorder->offline_since_us)
        return;
    recorder->has_new_use = TRUE;
    routine_run_within(recorder->routine, recorder->is_use_stored ? CHECKPOINT_DELAY : 0);
}

/* Has the awake clock go on from where the last run left it. */
static void resume_clock(TripRecorder *recorder)
{
    g_auto(Transaction) transaction = transaction_begin(recorder->hoard);
    gint64 last_ms = stored_trips_last_awake_ms(recorder->hoard);
    if (commit_or_log(&transaction, "reading the trips"))
        recorder->awake_offset_ms = last_ms + 1 - moment_now(recorder).awake_ms;
}

static void note_first_run(TripRecorder *recorder)
{
    g_auto(Transaction) transaction = transaction_begin(recorder->hoard);
    if (hoard_setting(recorder->hoard, SINCE_KEY, 0) == 0)
        stored_settings_set_int(recorder->hoard, SINCE_KEY, moment_now(recorder).time);
    commit_or_log(&transaction, "beginning the record of trips");
}

TripRecorder *trip_recorder_new(Core *core)
{
    static const CoreListener listener = {.note_access = note_access, .note_change = note_change};
    TripRecorder *recorder = g_new(TripRecorder, 1);
    *recorder = (TripRecorder){core->hoard, core->signals};
    g_mutex_init(&recorder->update_lock);
    g_mutex_init(&recorder->lock);
    resume_clock(recorder);
    note_first_run(recorder);
    recorder->routine = routine_new("trip-recorder", on_due, recorder);
    core_listen(core, &listener, recorder);
    note_change(recorder);
    return recorder;
}

void trip_recorder_stop(TripRecorder *recorder)
{
    routine_stop(recorder->routine);
    update_or_log(recorder, TRUE);
}

void trip_recorder_free(TripRecorder *recorder)
{
    routine_free(recorder->routine);
    g_mutex_clear(&recorder->update_lock);
    g_mutex_clear(&recorder->lock);
    g_free(recorder);
}

GArray *trip_recorder_list(TripRecorder *recorder, gint64 *since, GError **error)
{
    Hoard *hoard = recorder->hoard;
    /* A full disk leaves the earlier trips to be shown. */
    update_or_log(recorder, FALSE);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Moment now = moment_now(recorder);
    *since = hoard_setting(hoard, SINCE_KEY, now.time);
    g_autoptr(GArray) disconnections = stored_trips_list_disconnections(hoard);
    g_autoptr(GArray) misses = stored_trips_list_misses(hoard);
    if (!commit_read(&transaction, error))
        return NULL;
    for (guint i = 0; i < disconnections->len; i++) {
        Disconnection *span = &g_array_index(disconnections, Disconnection, i);
        if (span->is_open)
            span->end = now;
    }
    return trips_make(disconnections, misses);
}

gboolean trip_recorder_erase(TripRecorder *recorder, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(recorder->hoard);
    stored_trips_erase(recorder->hoard);
    stored_settings_set_int(recorder->hoard, SINCE_KEY, moment_now(recorder).time);
    if (!commit_update(&transaction, error))
        return FALSE;
    note_change(recorder);
    return TRUE;
}
