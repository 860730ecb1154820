/*
 * The record of a named source that Hoarder looks after. Its running parts are in top/runtime.h.
 * Reference-counted; any thread.
 */
#pragma once

#include "hoard/index/node.h"
#include "hoard/index/send-marks.h"
#include "hoard/index/view-cache.h"

/* News for the running parts. Called under the hoard's lock: be quick, and do not call back. */
typedef struct {
    void (*has_change)(gpointer user_data); /* to send */
    void (*needs_sync)(gpointer user_data); /* of the local disk */
    void (*wants_copy)(gpointer user_data); /* a file is marked for fetching */
    void (*folder_appeared)(gint64 folder, gpointer user_data);
    void (*file_fetched)(gint64 folder, gpointer user_data);
    GDestroyNotify ended; /* the last reference has gone; not under the lock */
} LocationListener;

struct Location {
    Hoard *hoard;
    gint64 id;
    gint64 root; /* node */
    char *name;
    char *source_path;
    char *view_path;
    char *data_path; /* the local folder with its copies */
    ViewCache *view_cache;
    SendMarks *send_marks;

    /* Set before the location is used. */
    const LocationListener *listener;
    gpointer user_data;
};

typedef struct {
    guint64 files;
    guint64 bytes;
    guint64 hoard_bytes;
    guint64 changes;
} LocationTotals;

/* Locked. New references to the stored locations, which are not in the hoard's list yet. */
GPtrArray *locations_read(Hoard *hoard);

/* Locked. Stores a new one with an empty index. The last two describe the source's file system. */
Location *location_insert(Hoard *hoard, const char *name, const char *source_path,
                          const char *view_path, const char *identity, const char *mount_point);

/* Locked. Deletes all that the database has of it. */
void location_erase(Location *location);

Location *location_ref(Location *location);
void location_unref(Location *location);

/* References to all in the hoard's list, by name. */
GPtrArray *locations_list(Hoard *hoard);

/* Locked. Borrowed, or NULL. */
Location *location_by_id(Hoard *hoard, gint64 id);
Location *location_by_source_path(Hoard *hoard, const char *path, const char **below);

/* Locked. Looks a node up by its absolute path. */
Location *location_load_node(Hoard *hoard, const char *path, Node *node);

/* Locked. A node's path as people see it: its name in the view, below the source. May be NULL. */
char *location_path_of(Location *location, const Node *node);

/* Locked. The same, or for a deleted node where the source has it. */
char *location_path_of_change(Location *location, const Node *node);

/* Locked. */
LocationTotals location_totals(Location *location);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Location, location_unref)
