/*
 * One file system's share of the observed folders: its kernel queue, its marks and the folders
 * that wait for one. Touches no tree; the caller holds the Coverage's lock.
 */
#pragma once

#include "observe/backend.h"
#include "observe/folder.h"

struct Volume {
    guint64 mount_device; /* as the mount table has it */
    guint64 device;       /* as stat has it, which differs for a subvolume; 0 until known */

    const Backend *backend; /* NULL until a queue is open */
    int queue;
    guint queue_capacity;
    guint mark_limit;
    gboolean was_refused; /* fanotify does not work here */
    gboolean is_retired;

    guint folder_count;
    GHashTable *marked;    /* key → Folder */
    GHashTable *unwatched; /* Folder → the errno that kept it from being marked or listed */
    guint stray_marks;     /* left on directories that moved out of reach */
    guint unmarkings;      /* by key, so far */
    gboolean is_full;      /* the last attempt met the limit on marks */
    gboolean has_overflowed;
    gint64 next_rescan_us;

    GQueue waiting;   /* Folders, referenced */
    GQueue unmarking; /* paths */
    GCond has_work;
    gboolean has_marker;
    gboolean is_working;
    gint64 progress_us;
};

Volume *volume_new(guint64 mount_device, guint64 device);
Volume *volume_ref(Volume *volume);
void volume_unref(Volume *volume);

/* Ends the marker and closes the queue. On a thread that is not isolated. */
void volume_retire(Volume *volume);

/* Makes `folder` a member of `volume`, or of none if that is NULL. A change drops its mark. */
void volume_adopt(Volume *volume, Folder *folder);

/* Asks the marker of the folder's volume, if it has one, to make sure that it is marked. */
void volume_enqueue(Folder *folder);

/* Asks the marker to take the kernel's mark off the directory that is now at the folder's path. */
void volume_enqueue_unmarking(const Folder *folder);

/* The next folder to mark, with a reference, or NULL. */
Folder *volume_dequeue(Volume *volume);

/* Records the folder's mark, taking it from any other. FALSE if it had that mark already. */
gboolean volume_set_mark(Folder *folder, const FolderKey *key);

/* Forgets the folder's mark. Reader thread only: the kernel's is dropped too, where it can be. */
void volume_unmark(Folder *folder);

/* The folder with that mark, or NULL. */
Folder *volume_find(const Volume *volume, const FolderKey *key);

/* Whether marking is under way, and has moved in the last seconds. */
gboolean volume_is_advancing(const Volume *volume);
