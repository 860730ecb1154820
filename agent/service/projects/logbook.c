#include "service/projects/logbook.h"

#include "base/routine.h"
#include "hoard/index/location.h"
#include "service/announcer.h"
#include "service/methods.h"
#include "service/projects/trips.h"

#define CHANGE_DELAY (100 * G_TIME_SPAN_MILLISECOND)

/* As much of a trip as a flat battery can take with it. */
#define CHECKPOINT_DELAY (5 * G_TIME_SPAN_MINUTE)

/* A program that misses a whole folder is one event to its user. */
#define NOTICES_MOST 10

#define DISCONNECTIONS_KEPT 20000
#define SINCE_KEY "logbook-since"

typedef enum {
    REACH_UNKNOWN,
    REACH_CONNECTED,
    REACH_OFFLINE
} Reach;

struct Logbook {
    Agent *agent;
    Routine *routine;
    gint is_started; /* atomic */

    GMutex turn;
    gint64 awake_offset_ms; /* from the monotonic clock, which stops in suspend */
    gint64 checkpoint_ms;

    GMutex lock;
    gint64 offline_since_us; /* 0 unless this run of the agent has seen it offline */
    gboolean has_new_use;
    gboolean is_use_stored;
};

static Moment moment_now(const Logbook *logbook)
{
    return (Moment){g_get_real_time() / G_TIME_SPAN_SECOND,
                    logbook->awake_offset_ms + g_get_monotonic_time() / G_TIME_SPAN_MILLISECOND};
}

/* Locked. Offline in the sense of GetStatus. */
static Reach find_reach(Agent *agent)
{
    Reach reach = REACH_CONNECTED;
    for (guint i = 0; i < agent->hoard->locations->len; i++) {
        const Location *location = agent->hoard->locations->pdata[i];
        SourceState state = source_get_state(location->source);
        if (state == SOURCE_UNCHECKED)
            reach = REACH_UNKNOWN;
        else if (state != SOURCE_CONNECTED)
            return REACH_OFFLINE;
    }
    return reach;
}

/* Locked. One that a former run of the agent left open, and that is over, ends where it was left.
 */
static void follow_reach(Logbook *logbook, Reach reach, Moment now, gboolean is_stopping)
{
    Db *db = logbook->agent->hoard->db;
    gboolean is_open = db_get_int(db, "has-open-disconnection", "") != 0;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&logbook->lock);
    if (reach == REACH_OFFLINE && !is_open) {
        db_run(db, "open-disconnection", "ii", now.time, now.awake_ms);
        db_run(db, "keep-last-disconnections", "d", DISCONNECTIONS_KEPT);
        logbook->is_use_stored = logbook->has_new_use = FALSE;
    }
    if (reach == REACH_OFFLINE && logbook->offline_since_us == 0)
        logbook->offline_since_us = g_get_real_time() - CHANGE_DELAY;

    gboolean is_checkpoint_due =
        logbook->has_new_use &&
        (!logbook->is_use_stored ||
         (now.awake_ms - logbook->checkpoint_ms) * G_TIME_SPAN_MILLISECOND >= CHECKPOINT_DELAY);
    if (logbook->offline_since_us != 0 &&
        (is_checkpoint_due || is_stopping || reach == REACH_CONNECTED)) {
        db_run(db, "extend-disconnection", "iid", now.time, now.awake_ms, logbook->has_new_use);
        logbook->is_use_stored |= logbook->has_new_use;
        logbook->has_new_use = FALSE;
        logbook->checkpoint_ms = now.awake_ms;
    }
    if (reach == REACH_CONNECTED && is_open)
        db_run(db, "close-disconnection", "");
    if (reach == REACH_CONNECTED)
        logbook->offline_since_us = 0;
}

static void announce(Agent *agent, GStrv missed)
{
    for (char **path = missed; path != NULL && *path != NULL; path++) {
        g_auto(GVariantDict) details = G_VARIANT_DICT_INIT(NULL);
        put_path(&details, "path", *path);
        announcer_notice(agent->announcer, "miss", g_variant_dict_end(&details));
    }
}

static void write_up(Logbook *logbook, gboolean is_stopping)
{
    Hoard *hoard = logbook->agent->hoard;
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&logbook->turn);
    g_auto(GStrv) missed = NULL;
    hoard_begin(hoard);
    Moment now = moment_now(logbook);
    /* By then the sources are closed, which is no disconnection. */
    follow_reach(logbook, is_stopping ? REACH_UNKNOWN : find_reach(logbook->agent), now,
                 is_stopping);
    if (db_get_int(hoard->db, "has-new-misses", "")) {
        missed =
            hoard_collect_strings(db_query(hoard->db, "new-automatic-misses", "d", NOTICES_MOST));
        db_run(hoard->db, "time-new-misses", "i", now.awake_ms);
    }
    if (hoard_commit(hoard, 0) == 0)
        announce(logbook->agent, missed);
}

static void on_due(gpointer logbook)
{
    write_up(logbook, FALSE);
}

Logbook *logbook_new(Agent *agent)
{
    Logbook *logbook = g_new0(Logbook, 1);
    logbook->agent = agent;
    g_mutex_init(&logbook->turn);
    g_mutex_init(&logbook->lock);
    logbook->routine = routine_new("logbook", on_due, logbook);
    return logbook;
}

void logbook_start(Logbook *logbook)
{
    Hoard *hoard = logbook->agent->hoard;
    hoard_begin(hoard);
    Moment now = moment_now(logbook);
    logbook->awake_offset_ms = db_get_int(hoard->db, "last-awake", "") + 1 - now.awake_ms;
    if (hoard_setting(hoard, SINCE_KEY, 0) == 0)
        db_run(hoard->db, "set-setting", "ti", SINCE_KEY, now.time);
    hoard_commit(hoard, 0);
    g_atomic_int_set(&logbook->is_started, TRUE);
    logbook_note_change(logbook);
}

void logbook_stop(Logbook *logbook)
{
    routine_stop(logbook->routine);
    write_up(logbook, TRUE);
}

void logbook_free(Logbook *logbook)
{
    routine_free(logbook->routine);
    g_mutex_clear(&logbook->turn);
    g_mutex_clear(&logbook->lock);
    g_free(logbook);
}

void logbook_note_change(Logbook *logbook)
{
    if (g_atomic_int_get(&logbook->is_started))
        routine_run_within(logbook->routine, CHANGE_DELAY);
}

void logbook_note_use(Logbook *logbook, gint64 time_us)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&logbook->lock);
    if (logbook->offline_since_us == 0 || time_us < logbook->offline_since_us)
        return;
    logbook->has_new_use = TRUE;
    routine_run_within(logbook->routine, logbook->is_use_stored ? CHECKPOINT_DELAY : 0);
}

/* This and the next are Locked. */
static GArray *read_disconnections(Db *db, Moment now)
{
    GArray *spans = g_array_new(FALSE, FALSE, sizeof(Disconnection));
    g_autoptr(DbRows) rows = db_query(db, "disconnections", "");
    while (db_next(rows)) {
        Disconnection span = {{db_int(rows, 0), db_int(rows, 2)},
                              {db_int(rows, 1), db_int(rows, 3)},
                              db_int(rows, 4) != 0,
                              db_int(rows, 5) != 0};
        if (span.is_open)
            span.end = now;
        g_array_append_val(spans, span);
    }
    return spans;
}

static GArray *read_misses(Db *db)
{
    GArray *misses = g_array_new(FALSE, FALSE, sizeof(MissMoment));
    g_autoptr(DbRows) rows = db_query(db, "miss-moments", "");
    while (db_next(rows)) {
        MissMoment miss = {
            {db_int(rows, 0), db_int(rows, 1)}, (int)db_int(rows, 2), db_int(rows, 3) != 0};
        g_array_append_val(misses, miss);
    }
    return misses;
}

GArray *logbook_trips(Logbook *logbook, gint64 *since)
{
    Hoard *hoard = logbook->agent->hoard;
    write_up(logbook, FALSE);
    hoard_begin(hoard);
    Moment now = moment_now(logbook);
    *since = hoard_setting(hoard, SINCE_KEY, now.time);
    g_autoptr(GArray) disconnections = read_disconnections(hoard->db, now);
    g_autoptr(GArray) misses = read_misses(hoard->db);
    hoard_commit(hoard, 0);
    return trips_make(disconnections, misses);
}

void logbook_erase(Logbook *logbook)
{
    Hoard *hoard = logbook->agent->hoard;
    hoard_begin(hoard);
    db_run(hoard->db, "keep-last-disconnections", "d", 0);
    db_run(hoard->db, "drop-miss-moments", "");
    db_run(hoard->db, "set-setting", "ti", SINCE_KEY, moment_now(logbook).time);
    hoard_commit(hoard, 0);
    logbook_note_change(logbook);
}
