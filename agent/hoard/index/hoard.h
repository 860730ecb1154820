/*
 * hoard.db, and the one lock under which it and the files beside it change together.
 *
 * Any thread. A function in this folder that is marked "Locked" must be called between hoard_begin
 * and hoard_commit; all others must not. Nothing waits for a source while it holds the lock.
 * Functions that return int give 0 or an errno.
 */
#pragma once

#include "observe/own-use.h"
#include "store/db.h"

typedef struct Location Location;
typedef struct NodeCache NodeCache;

/* Called on any thread, perhaps under a lock: be quick, and do not call back. */
typedef struct {
    void (*changed)(gpointer user_data);
    void (*wants_fill)(gpointer user_data);
    void (*folder_found)(const char *path, gpointer user_data);
    void (*conflict_found)(const char *path, gpointer user_data);
    void (*change_refused)(const char *path, int problem, gpointer user_data);
} HoardListener;

typedef struct {
    Db *db;
    Reserve *reserve;
    OwnUses *own_uses;
    HoardListener listener;
    gpointer user_data;

    /* Under the lock. */
    GMutex lock;
    GThread *lock_holder; /* atomic */
    GPtrArray *locations;
    guint64 budget;
    guint64 reserved_bytes; /* for downloads under way */
    GHashTable *downloads;  /* their node ids */
    GHashTable *uploads;    /* node ids, each until its content changes */
    gint64 last_change;
    GHashTable *open_files; /* node id → OpenFile */
    NodeCache *nodes;
    GHashTable *folder_paths;
    GArray *deferred;
} Hoard;

#define hoard_assert_locked(hoard)                                                                 \
    g_assert(g_atomic_pointer_get(&(hoard)->lock_holder) == g_thread_self())

/* A slow piece of work that somebody watches. NULL stands for one that nobody does. */
typedef struct {
    GCancellable *cancellable;
    void (*on_progress)(const char *phase, guint64 done, guint64 total, gpointer user_data);
    gpointer user_data;
} Progress;

/* Node ids as hash keys. */
#define ID_KEY(id) GSIZE_TO_POINTER((gsize)(id))
#define KEY_ID(key) ((gint64)GPOINTER_TO_SIZE(key))

Hoard *hoard_open(OwnUses *own_uses, const HoardListener *listener, gpointer user_data,
                  GError **error);

/* After locations_unload. */
void hoard_close(Hoard *hoard);

void hoard_begin(Hoard *hoard);
void hoard_roll_back(Hoard *hoard);

/* Unlocks. Returns ENOSPC or EIO if the transaction was rolled back, and otherwise `result`. */
int hoard_commit(Hoard *hoard, int result);

/* The same, forced to the disk, for changes that a person asked for. */
gboolean hoard_commit_durably(Hoard *hoard, GError **error);

/* Locked. Removes a local file if the transaction commits. Takes `path`. */
void hoard_defer_unlink(Hoard *hoard, char *path);

/* Locked. The same once the commit is on the disk, for content that exists nowhere else. */
void hoard_defer_unlink_until_synced(Hoard *hoard, char *path);

/* Locked. Removes one if it does not. Takes `path`. */
void hoard_undo_by_unlink(Hoard *hoard, char *path);

/* Locked. The first column of a query's rows, which this finishes. */
GArray *hoard_collect_ids(DbRows *rows);
GStrv hoard_collect_strings(DbRows *rows);

/* Locked. What the copies and the downloads under way take. */
guint64 hoard_used_bytes(Hoard *hoard);

/* Locked. A stored setting, or `fallback` if it was never set. */
gint64 hoard_setting(Hoard *hoard, const char *key, gint64 fallback);

/* Whether sources are left alone between syncs, so that a disk can spin down. */
gboolean hoard_spares_sources(Hoard *hoard);

gboolean hoard_set_budget(Hoard *hoard, guint64 budget, GError **error);

/* Of the disk that holds the hoard. */
guint64 hoard_disk_bytes(void);

/* Forces all that was written to that disk, the names of new copies included. */
int hoard_sync_disk(void);

/* For after work that has filled them with what the view does not need. */
void hoard_shed_caches(Hoard *hoard);

void hoard_notify_changed(Hoard *hoard);
void hoard_ask_for_fill(Hoard *hoard);

void progress_report(const Progress *progress, const char *phase, guint64 done, guint64 total);
GCancellable *progress_cancellable(const Progress *progress);
