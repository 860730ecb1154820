/* A named source that Hoarder looks after. Reference-counted; any thread. */
#pragma once

#include "hoard/index/node.h"
#include "source/probe.h"

typedef struct Follower Follower;
typedef struct UploadQueue UploadQueue;
typedef struct Freshener Freshener;
typedef struct Monitor Monitor;
typedef struct Scanner Scanner;
typedef struct Sender Sender;

#define SEND_BUCKETS 256

/*
 * How long the kernel may keep a name or attributes. Names are never invalidated: the kernel would
 * take the folder's lock for that, and an agent killed while waiting for it could never be reaped.
 */
#define VIEW_CACHE_SECONDS 2.0

struct Location {
    Hoard *hoard;
    gint64 id;
    gint64 root; /* node */
    char *name;
    char *source_path;
    char *view_path;
    char *data_path; /* the local folder with its copies */
    Source *source;

    Follower *follower;
    UploadQueue *upload_queue;
    Freshener *freshener;
    Monitor *monitor;
    Scanner *scanner;
    Sender *sender;
    GMutex health_lock;
    gboolean is_vouched_for; /* under that lock; see health.c */

    /* The sender's memory from one pass to the next. */
    gint64 aliases_end; /* see send/placing.c */
    GHashTable
        *hesitant; /* ids of nodes that have put off a conflict once; under the hoard's lock */

    GHashTable *doubts; /* node id → when it was raised; see doubts.h */

    /* Under the hoard's lock. They tell a listing that the sender has overtaken it. */
    guint64 sends;
    guint64 last_sends[SEND_BUCKETS]; /* by folder id, modulo their number */

    /* Under the hoard's lock. What the kernel may remember of names. */
    gint64 last_denial;       /* when it was last told that a name is absent */
    gint64 last_removal;      /* when a file that it may know last left the index */
    gint64 last_displacement; /* when it last had an answer that has ceased to hold */
    GHashTable *folder_ticks; /* folder id → how often its entries changed behind its back */

    /* Under the hoard's lock. Tells the view that the source has changed a node. */
    void (*on_outside_change)(gint64 id, gpointer view);
    gpointer view;
};

typedef struct {
    guint64 files;
    guint64 bytes;
    guint64 hoard_bytes;
    guint64 changes;
} LocationTotals;

/* Brings the stored locations into the hoard's list. They stay idle until monitor_start. */
gboolean locations_load(Hoard *hoard, GError **error);
void locations_unload(Hoard *hoard);

/* Stores a new location, whose source `probe` describes, with an empty index. */
Location *location_create(Hoard *hoard, const char *name, const Probe *probe, const char *view_path,
                          GError **error);

/* Fails if forgetting the location would lose changes. */
gboolean location_check_all_sent(Location *location, GError **error);

/* Forgets a location and deletes its copies. Its view must be gone. */
gboolean location_delete(Location *location, GError **error);

/* Ends all waits for its source, and its work in the background, for good. */
void location_stop(Location *location);

Location *location_ref(Location *location);
void location_unref(Location *location);

/* References to them all, by name. */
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
void location_announce_change(Location *location, gint64 id);

/*
 * Locked. A folder's entries have changed, and not by a request to the view. Its time there moves
 * on by a nanosecond, which makes the kernel list it afresh.
 */
void location_announce_entries(Location *location, gint64 folder);

/* Locked. The sender has changed a folder on the source; `sends` is an earlier value of the field.
 */
void location_note_sent(Location *location, gint64 folder);
gboolean location_has_sent_since(const Location *location, gint64 folder, guint64 sends);

/* Waits until the kernel has forgotten the names that changed behind its back. */
void location_await_names(Location *location);

gboolean location_is_connected(Location *location);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Location, location_unref)
