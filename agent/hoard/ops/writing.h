/*
 * Changing a file's content in the view. Any thread.
 *
 * A file that is new or emptied is written to a draft, which takes the old content's place when it
 * is closed or synced; so a crash never leaves half of one. Other writes go to the file in place.
 */
#pragma once

#include "hoard/local/open-file.h"

typedef enum {
    COMMIT_CLOSE,
    COMMIT_SYNC,
} CommitCause;

#define WRITING_APPEND (-1)

/* Both give a handle that ends with writing_close or writing_abandon. */
int writing_create(Location *location, gint64 folder, const char *name, guint32 mode,
                   Opening *opening);
int writing_open(Location *location, gint64 id, gboolean empties, Opening *opening);

/* These two may have to fetch the file first, which the thread's current GCancellable ends. */
int writing_write(OpenFile *file, const char *data, gsize length, gint64 offset);
int writing_truncate(OpenFile *file, gint64 size);

/* Once this returns 0, what was written outlasts a crash and a power cut. */
int writing_commit(OpenFile *file, CommitCause cause);

/* The same for the draft of the file at `slot`, if it has one. */
int writing_commit_at(Location *location, const Slot *slot);

/* Another handle's draft is left alone, unless this one has written or truncated too. */
int writing_close(OpenFile *file, gboolean has_written);

/* For a handle that its program never closed. A draft is set aside. */
void writing_abandon(OpenFile *file);
