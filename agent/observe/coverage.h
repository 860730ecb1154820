/*
 * Which directories are observed, and on which volume. It follows the roots, the mount table and
 * the events, and leaves all work on the trees to the markers.
 *
 * Hold `lock` for every field and call, except to make, reference and release one. Calls are for
 * the reader thread unless they say otherwise.
 */
#pragma once

#include <signal.h>

#include "observe/own-use.h"
#include "observe/volume.h"

/* Isolated threads share no descriptor with the reader, so a signal to that thread wakes it. */
#define COVERAGE_WAKE_SIGNAL SIGURG

/* What a marker found and cannot judge: the events that explain it may still be unread. */
typedef struct {
    Folder *folder; /* referenced */
    guint64 device; /* the other file system that the folder is on, or 0 if it is missing */
    guint32 visit;  /* a later one overrules this */
    guint renames;  /* the Coverage's count when the marker took the path */
} Mismatch;

typedef struct {
    GMutex lock;
    GCond changed; /* a marker ran out of work, or the reader finished a round */
    int reader;    /* its thread id, or 0 */
    OwnUses *own_uses;
    char *data_folder;

    FolderTree tree;
    GPtrArray *roots;   /* paths, one for each time that it was added */
    GPtrArray *anchors; /* Folders, referenced */
    GPtrArray *mounts;
    GPtrArray *volumes;
    gboolean needs_anchoring; /* the roots or the mounts may have changed */
    GQueue mismatches;
    guint renames;
    guint32 round; /* counts the times that the reader has emptied the queues */
    guint markers;

    gint64 retry_us; /* when to try again what failed, or 0 */
    gint64 retried_us;
    gint64 retry_delay_us;
} Coverage;

Coverage *coverage_new(void);
Coverage *coverage_ref(Coverage *coverage);
void coverage_unref(Coverage *coverage);

/* Forgets every folder and retires every volume. */
void coverage_shut_down(Coverage *coverage);

/* Any thread. */
void coverage_wake_reader(Coverage *coverage);

/* Has the directory `name` in `parent` marked, unless it is one to skip. Any thread. */
void coverage_add_child(Coverage *coverage, Folder *parent, const char *name, gboolean rescan);

/* Has `path` marked, if it is below a root. Any thread. */
void coverage_notice(Coverage *coverage, const char *path);

/* Stops observing `folder` and all below it. */
void coverage_forget(Coverage *coverage, Folder *folder);

/* Follows a rename of `folder`, which is NULL if it moved in. `parent` is NULL if it moved out. */
void coverage_move(Coverage *coverage, Folder *folder, Folder *parent, const char *name);

/* Brings the anchors in line with the roots and the mount table, and has each one checked. */
void coverage_anchor(Coverage *coverage);

/* Settles the oldest mismatch. Every event from before it arose must have been handled. */
void coverage_settle_mismatch(Coverage *coverage);

/* Asks for another try of what failed, after a delay that grows. Any thread. */
void coverage_plan_retry(Coverage *coverage);

/* Whether marking that may concern `root` is under way and not stalled. Any thread. */
gboolean coverage_is_advancing(Coverage *coverage, const char *root);
