/* A file that is open in the view. All its handles share one OpenFile. Any thread. */
#pragma once

#include "hoard/stream.h"

typedef struct {
    Location *location;
    gint64 id;

    /* Under the hoard's lock. */
    guint handles;
    gboolean is_superseded; /* its name now belongs to another version, or to none */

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
int open_file(Location *location, gint64 id, Opening *opening);
void open_file_release(OpenFile *file);

/* Returns the count, or a negated errno. */
gssize open_file_read(OpenFile *file, char *buffer, gsize length, gint64 offset);

/* Locked. */
gboolean open_files_has(Hoard *hoard, gint64 id);

/* Locked. The absolute paths of the copies that cannot be evicted now. */
GStrv open_files_held_paths(Hoard *hoard);

/* Locked. Marks the node's OpenFile as superseded, and returns whether there is one. */
gboolean open_files_supersede(Hoard *hoard, gint64 id);
