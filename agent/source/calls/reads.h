/* Reading from a source. Paths are below its root. Threads and results are as in source.h. */
#pragma once

#include "source/calls/source.h"

typedef struct {
    char *name;
    char *target; /* of a symlink, if the source tells it */
    Facts facts;  /* mode 0: the name is there, but nothing more is known */
} SourceEntry;

/* A folder's files, folders and symlinks, as SourceEntries. All of them, or an error. */
Result source_list(Source *source, const char *path, const Waiter *waiter, GPtrArray **entries);

/* The same, with the folder's own facts from just before. They cost no call on the server. */
Result source_list_with_facts(Source *source, const char *path, const Waiter *waiter,
                              GPtrArray **entries, Facts *folder);

/*
 * Looks at one name, as freshly as the mount allows. An absent one gives OK and mode 0. `digest`,
 * if not NULL, receives that of a file's content or of a symlink's target.
 */
Result source_examine(Source *source, const char *path, Facts *facts, Digest *digest);

/* What was at a name at one moment. */
typedef struct {
    Facts facts;
    Digest digest;
    gboolean is_too_fresh; /* the facts would not show a change that came right after */
} Sighting;

Result source_sight(Source *source, const char *path, gboolean wants_digest, Sighting *sighting);

/* Up to `length` bytes, with the facts of the version that they are from. */
Result source_read(Source *source, const char *path, gint64 offset, gint64 length,
                   const Waiter *waiter, GBytes **bytes, Facts *facts);

/*
 * Copies a file of at most `most_bytes` to the new local file `local_path`, and syncs that. Gives
 * OUTCOME_CHANGED if it changed meanwhile, or if it is larger; then `facts` says how large. Any
 * other failure zeroes `facts`, and none leaves a local file.
 */
Result source_download(Source *source, const char *path, const char *local_path, gint64 most_bytes,
                       const Waiter *waiter, Facts *facts, Digest *digest);
