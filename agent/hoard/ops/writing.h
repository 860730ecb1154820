/*
 * Changing a file's content in the view. Any thread.
 *
 * A file that is new or emptied is written to a draft, which takes the old content's place when it
 * is closed or synced; so a crash never leaves half of one. Other writes go to the file in place.
 */
#pragma once

#include "hoard/ops/open.h"

#define WRITING_APPEND (-1)

/* Both give a handle that ends with saving_close or, to abandon it, with open_file_release. */
CHECKED Result writing_create(Remote *remote, gint64 folder, const char *name, guint32 mode,
                              Opening *opening);
CHECKED Result writing_open(Remote *remote, gint64 id, gboolean empties, Opening *opening);

/* These two may have to fetch the file first, which the thread's current GCancellable ends. */
CHECKED Result writing_write(Remote *remote, OpenFile *file, const char *data, gsize length,
                             gint64 offset);
CHECKED Result writing_truncate(Remote *remote, OpenFile *file, gint64 size);
