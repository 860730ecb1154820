/*
 * hoard.db, and what changes together with it under one lock.
 *
 * Any thread. A function below hoard/ that is marked "Locked" must be called inside a Transaction,
 * and asserts that; all others must not. Nothing waits for a source while it holds the lock.
 */
#pragma once

#include "base/progress.h"
#include "base/result.h"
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
    void (*change_refused)(const char *path, Result problem, gpointer user_data);
} HoardListener;

typedef struct {
    Db *db;
    Reserve *reserve;
    OwnUses *own_uses;
    guint32 upload_mark; /* in the temporary names of its uploads */
    HoardListener listener;
    gpointer user_data;
    gint64 opening_time;

    GMutex lock;
    GThread *lock_holder; /* atomic */

    /* Under the lock. */
    GPtrArray *locations;
    guint64 budget;
    guint64 reserved_bytes; /* for downloads under way */
    guint64 claimed_bytes;  /* of the disk, by those that have begun to write */
    GHashTable *downloads;  /* their node ids */
    GHashTable *uploads;    /* node ids, each until its content changes */
    GHashTable *unsynced;   /* node ids whose unsent file has writes that no sync has covered */
    gint64 last_change;
    GHashTable *open_files; /* node id → OpenFile */
    NodeCache *nodes;
    GHashTable *folder_paths;
    GArray *file_actions; /* see transaction.h */
    GHashTable *released; /* path → the number of its release; see local/release.h */
    guint releases;
    GArray *eviction_order; /* node ids, least valuable first */
    gint64 next_eviction;   /* after a search that found nothing to evict */
    guint damaged_copies;   /* found since the start */
} Hoard;

#define hoard_assert_locked(hoard)                                                                 \
    g_assert(g_atomic_pointer_get(&(hoard)->lock_holder) == g_thread_self())

/* Node ids as hash keys. */
#define ID_KEY(id) GSIZE_TO_POINTER((gsize)(id))
#define KEY_ID(key) ((gint64)GPOINTER_TO_SIZE(key))

Hoard *hoard_open(OwnUses *own_uses, const HoardListener *listener, gpointer user_data,
                  GError **error);

/* After locations_unload. */
void hoard_close(Hoard *hoard);

/* Locked, and for this folder alone. */
static inline Db *hoard_db(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    return hoard->db;
}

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

/* Forces all commits so far to the disk. */
CHECKED Result hoard_sync(Hoard *hoard);

/* Of the disk that holds the hoard. */
guint64 hoard_disk_bytes(void);

/* Forces all that was written to that disk, the names of new copies included. */
CHECKED Result hoard_sync_disk(void);

/* For after work that has filled them with what the view does not need. */
void hoard_shed_caches(Hoard *hoard);

static inline void hoard_notify_changed(Hoard *hoard)
{
    hoard->listener.changed(hoard->user_data);
}

static inline void hoard_ask_for_fill(Hoard *hoard)
{
    hoard->listener.wants_fill(hoard->user_data);
}
