/* Opening, reading and closing a file in the view. Any thread. */
#pragma once

#include "hoard/local/open-files.h"
#include "hoard/pull/remote.h"

typedef struct {
    OpenFile *file;
    char *path; /* absolute, or NULL. Set on failure too; the caller frees it */
    gint64 size;
    gboolean is_streamed;
} Opening;

/* OUTCOME_OFFLINE if the file is neither hoarded nor in reach. */
CHECKED Result open_file(Remote *remote, gint64 id, gboolean is_writer, Opening *opening);

/* `length` becomes the count. */
CHECKED Result open_file_read(OpenFile *file, char *buffer, gsize *length, gint64 offset);

/* Ends a handle. After the last one, writes that were not committed are undone if they can be. */
void open_file_release(OpenFile *file, gboolean is_writer);
