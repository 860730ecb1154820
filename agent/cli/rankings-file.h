/* The file of `simulate --rankings`: a line of JSON for each period. One thread at a time. */
#pragma once

#include <glib.h>

typedef struct RankingsFile RankingsFile;

/* Leaves `path` as it is until the commit. Refuses to overwrite `trace`, which may be NULL. */
RankingsFile *rankings_file_new(const char *path, const char *trace, GError **error);
void rankings_file_free(RankingsFile *file);

/* Paths are spelled as in a trace. */
void rankings_file_add(RankingsFile *file, gint64 start_us, const GPtrArray *paths);

gboolean rankings_file_commit(RankingsFile *file, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RankingsFile, rankings_file_free)
