/*
 * Changing a source. Paths are below its root. Threads and results are as in source.h. After any
 * failure the change may have happened all the same: look before trying again.
 *
 * Whatever overwrites or removes takes the Sighting of what is there, checks it again at the last
 * moment, and gives OUTCOME_CHANGED if it no longer holds.
 */
#pragma once

#include "source/calls/reads.h"

typedef struct {
    const char *path;
    const char *temporary; /* a name in the same folder */
    const char *content;   /* a local file, or a symlink's target */
    Facts facts;
    Digest digest; /* OUTCOME_CHANGED if the local file is gone or no longer has it */
    Sighting replaced;
    gboolean is_edit;   /* of the replaced file, whose group it keeps and whose permissions count */
    gboolean is_staged; /* by source_stage */
} Upload;

/* Writes the temporary name and renames it. `stored` receives what the source made of the facts. */
Result source_upload(Source *source, const Upload *upload, const Waiter *waiter, Facts *stored);

/* Only writes the temporary name. `stop` cancels it, once the writing has ended. */
Result source_stage(Source *source, const Upload *upload, Precedence precedence,
                    GCancellable *stop);

Result source_make_folder(Source *source, const char *path, Facts *stored);
Result source_move(Source *source, const char *from, const char *to, const Sighting *replaced);

/* A folder must be empty. */
Result source_remove(Source *source, const char *path, const Sighting *removed);

/* Sets what is not NULL. A source that has no such attribute is no failure. Not for symlinks. */
Result source_set_attributes(Source *source, const char *path, const guint32 *mode,
                             const gint64 *mtime_ns, Facts *stored);
