/* Reading from a source. Paths are below its root. Threads and results are as in source.h. */
#pragma once

#include "source/facts.h"
#include "source/source.h"

typedef struct {
    char *name;
    char *target; /* of a symlink, if the source tells it */
    Facts facts;  /* mode 0: the name is there, but nothing more is known */
} SourceEntry;

/* A folder's files, folders and symlinks, as SourceEntries. All of them, or an error. */
int source_list(Source *source, const char *path, const Waiter *waiter, GPtrArray **entries);

/*
 * Looks at one name, as freshly as the mount allows. An absent one gives 0 and mode 0. `digest`, if
 * not NULL, receives that of a file's content or of a symlink's target.
 */
int source_examine(Source *source, const char *path, Facts *facts, Digest *digest);

/* What was at a name at one moment. */
typedef struct {
    Facts facts;
    Digest digest;
    gboolean is_too_fresh; /* the facts would not show a change that came right after */
} Sighting;

int source_sight(Source *source, const char *path, gboolean wants_digest, Sighting *sighting);

/* Up to `length` bytes, with the facts of the version that they are from. */
int source_read(Source *source, const char *path, gint64 offset, gint64 length,
                const Waiter *waiter, GBytes **bytes, Facts *facts);

/*
 * Copies a file of at most `most_bytes` to the new local file `local_path`, and syncs that. Fails
 * with EFBIG, and sets `facts`, if it is larger, and with EAGAIN if it changed meanwhile. A failure
 * leaves no local file.
 */
int source_download(Source *source, const char *path, const char *local_path, gint64 most_bytes,
                    const Waiter *waiter, Facts *facts, Digest *digest);

/* The digest that source_examine gives for a symlink. */
Digest digest_of_target(const char *target);
