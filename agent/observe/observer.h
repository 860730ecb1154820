/*
 * Watches folder trees and reports what other processes do in them.
 *
 * Any thread, except where noted. Only the observer's own threads touch the trees, so a dead mount
 * blocks no caller.
 */
#pragma once

#include "learn/common/access.h"
#include "observe/own-use.h"

typedef struct Observer Observer;

typedef struct {
    const char *mode;   /* the weakest in use: "fanotify+helper", "fanotify", "inotify", "none" */
    const char *advice; /* one translated line on how to do better, or NULL. Static */
    gboolean names_processes;
    guint64 events;
    guint64 dropped;     /* times that the kernel's queue overflowed */
    guint64 directories; /* marked */
    guint64 unwatched;   /* directories that could not be marked */
} ObserverStatus;

/*
 * Uses the helper if it can, and follows families of processes. `sink` is called in order, on one
 * thread of the observer's or from observer_identify, and must be quick.
 */
Observer *observer_new(AccessFunc sink, gpointer user_data);
void observer_free(Observer *observer);

typedef struct {
    /*
     * Makes a fanotify group in place of the observer or the helper.
     * It must not block reads, and reports FAN_REPORT_DFID_NAME_TARGET. -1 means use inotify.
     * Called once at the start, then for each file system; it must not call the observer.
     */
    int (*open_fanotify)(gpointer data);
    gpointer open_fanotify_data;
    gboolean follows_processes; /* run the helper, report forks and exits, skip own children */
    guint mark_limit;           /* for each file system; 0 leaves it to the kernel's limits */
} ObserverOptions;

Observer *observer_new_full(AccessFunc sink, gpointer user_data, const ObserverOptions *options);

/* Where the agent announces its own use of the trees. Take a reference to outlive the observer. */
OwnUses *observer_get_own_uses(Observer *observer);

/*
 * Marks every directory below `root`, which is absolute and free of symlinks, and keeps up with
 * new, moved and remounted ones. Skips views and Hoarder's data folder. Returns at once.
 */
void observer_add(Observer *observer, const char *root);

/* Undoes one observer_add. Once it returns, the sink hears no more of what no other root covers. */
void observer_remove(Observer *observer, const char *root);

/*
 * Marks a directory, and all below it, that another machine made: the kernel reports no such thing.
 * Cheap for one that is marked already. Returns at once; isolated threads may call it.
 */
void observer_notice_folder(Observer *observer, const char *path);

/* Waits until all marking that was asked for below `root` is done, or has stalled for some seconds.
 */
void observer_wait_marked(Observer *observer, const char *root);

/* Returns once the sink has had everything that happened before the call. Not from the sink. */
void observer_flush(Observer *observer);

/* Does processes_identify for an access that a view saw. Not from the sink. */
gboolean observer_identify(Observer *observer, Access *access);

ObserverStatus observer_get_status(Observer *observer);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Observer, observer_free)
