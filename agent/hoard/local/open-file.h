/* A file that is open in the view. All its handles share one OpenFile. Any thread. */
#pragma once

#include "hoard/pull/stream.h"

typedef struct {
    Location *location;
    gint64 id;

    /* Under the hoard's lock. */
    guint handles;
    guint writers;
    gboolean is_superseded; /* its name now belongs to another version, or to none */
    Digest opened_copy;     /* of the hoarded copy that `fd` reads, if it does */
    gint64 mtime_ns;        /* while dirty */

    /* Set under both that lock and this one, which is taken first. */
    GMutex write_lock;
    gboolean is_dirty;  /* it has writes that are not committed */
    gboolean is_synced; /* its program has asked for all of them to be kept */
    gboolean has_draft;
    gint64 size; /* while dirty */

    /* Under the write lock. */
    gboolean replaces_content; /* of a draft */
    gint64 failed_offset;      /* of a write that failed and was not repeated, or -1 */
    int failure;

    /* Set under the hoard's lock, and read atomically. At least one of them is. */
    int fd;
    Stream *stream;
} OpenFile;

typedef struct {
    OpenFile *file;
    char *path; /* absolute, or NULL. Set on failure too; the caller frees it */
    gint64 size;
    gboolean is_streamed;
} Opening;

/* Fails with ENETDOWN if the file is neither hoarded nor in reach. */
int open_file(Location *location, gint64 id, gboolean is_writer, Opening *opening);
void open_file_release(OpenFile *file);

/* The local content's descriptor, which lasts as long as the handle; -1 while streaming. */
int open_file_fd(const OpenFile *file);

/* Returns the count, or a negated errno. */
gssize open_file_read(OpenFile *file, char *buffer, gsize length, gint64 offset);

/* Locked. Adds a handle, with no content. */
OpenFile *open_file_hold(Location *location, gint64 id);

/* Locked. Makes `fd` the content for all handles. Takes it, or returns the errno that it negates.
 */
int open_file_take_fd(OpenFile *file, int fd);

/* Locked. */
OpenFile *open_files_find(Hoard *hoard, gint64 id);
gboolean open_files_has(Hoard *hoard, gint64 id);
gboolean open_files_have_writers(Hoard *hoard);
gboolean open_files_are_writing(Hoard *hoard, gint64 id);

/* Locked. Whether somebody is reading the node from the source. */
gboolean open_files_are_streaming(Hoard *hoard, gint64 id);

/* Locked. The absolute paths of the copies that cannot be evicted now: open or changed. */
GStrv open_files_held_paths(Hoard *hoard);

/* Locked. Marks the node's OpenFile as superseded, and returns whether there is one. */
gboolean open_files_supersede(Hoard *hoard, gint64 id);
