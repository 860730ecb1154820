/* The files that are open in the views. All handles of one share an OpenFile. */
#pragma once

#include "hoard/index/location.h"

typedef struct Stream Stream;

typedef struct {
    Location *location;
    gint64 id;

    /* Under the hoard's lock. */
    guint handles;
    guint writers;
    gboolean is_superseded;
    gboolean needs_source; /* for reading its stream */
    Digest opened_copy;    /* of the hoarded copy that `fd` reads, if it does */
    gint64 mtime_ns;       /* while dirty */

    /* Set under both that lock and this one, which is taken first. */
    GMutex write_lock;
    gboolean is_dirty;  /* it has writes that are not committed */
    gboolean is_synced; /* its program has asked for all of them to be kept */
    gboolean has_draft;
    gboolean has_new_name; /* a draft has become the unsent file, and hoard.db is yet to hear */
    gint64 size;           /* while dirty */

    /* Under the write lock. */
    gboolean replaces_content; /* of a draft */
    gboolean replaces_first;   /* content that only its digest may vouch for on the disk */
    gint64 failed_offset;      /* of a write that failed and was not repeated, or -1 */
    Result write_failure;
    Result sync_failure; /* a second try would succeed, and prove nothing */

    /* Set under the hoard's lock, and read atomically. */
    int fd; /* or -1 */
    int is_fd_damaged;
    Stream *stream;

    int is_unchecked; /* atomic: `fd` is a copy that is yet to be held against its digest */
} OpenFile;

/* Any thread. The local content, which lasts as long as the handle; -1 if there is none. */
int open_file_fd(const OpenFile *file);

/* The rest is Locked. */

/* Adds a handle, with no content. */
OpenFile *open_file_hold(Location *location, gint64 id);

/* Takes `fd`, and makes it the content for all handles. */
CHECKED Result open_file_take_fd(OpenFile *file, int fd);

/* Whether its name now belongs to another version, or to none. `file` may be NULL. */
gboolean open_file_is_superseded(const OpenFile *file, const Node *node);

OpenFile *open_files_find(Hoard *hoard, gint64 id);
gboolean open_files_has(Hoard *hoard, gint64 id);
gboolean open_files_have_writers(Hoard *hoard);
gboolean open_files_are_writing(Hoard *hoard, gint64 id);

/* Whether somebody is reading the node from the source. */
gboolean open_files_are_streaming(Hoard *hoard, gint64 id);

/* The absolute paths of the copies that cannot be evicted now: open or changed. */
GStrv open_files_held_paths(Hoard *hoard);

/* Marks the node's OpenFile as superseded, and returns whether there is one. */
gboolean open_files_supersede(Hoard *hoard, gint64 id);

/* Stops all reading of the node's copy. */
void open_files_note_damage(Hoard *hoard, gint64 id);
