/*
 * The path of an access, from the observer and the views to the history, and the hoard beside it.
 * Higher parts hear of both as listeners. Open and close it on the main thread; otherwise any.
 */
#pragma once

#include "history/history.h"
#include "hoard/index/hoard.h"
#include "observe/observer.h"
#include "service/bus/signals.h"
#include "service/core/listeners.h"
#include "service/core/offline.h"
#include "service/core/path-queue.h"

typedef struct {
    Signals *signals;
    Observer *observer;
    Hoard *hoard;
    History *history;
    Offline *offline;

    /* Its own. */
    Listeners listeners;
    PathQueue *misses;
} Core;

/* An access on its way to the filter. */
typedef struct {
    Access access;
    char *own_path; /* for a listener that points the access at a new string */
    gboolean is_dropped;
} RevisedAccess;

/* Each may be NULL. Any thread, perhaps under a lock: be quick, and call nothing that waits. */
typedef struct {
    void (*revise_access)(RevisedAccess *revised, gpointer user_data);
    void (*note_access)(const Access *access, gpointer user_data); /* it has passed the filter */
    void (*note_change)(gpointer user_data);                       /* as for the Changed signal */
    void (*wants_fill)(gpointer user_data);
} CoreListener;

/* Opens the databases. No folder is observed yet, and the locations are idle. */
Core *core_open(Signals *signals, GError **error);

/* Ends every wait for a source, and each location's work, for good. */
void core_stop_locations(Core *core);

/* Stores what was observed. The listeners may be called until it returns. */
void core_close(Core *core);

/* Main thread, before any folder is observed or view is mounted. `listener` is static. */
void core_listen(Core *core, const CoreListener *listener, gpointer user_data);

/* Records an access, as the listeners revise it. An AccessFunc. */
void core_submit_access(const Access *access, gpointer core);

/* Only revises it. Returns whether it is to be recorded. */
gboolean core_revise_access(Core *core, RevisedAccess *revised);

/* Returns once everything that happened before the call has had its effect. */
void core_catch_up(Core *core);

void revised_access_clear(RevisedAccess *revised);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RevisedAccess, revised_access_clear)
