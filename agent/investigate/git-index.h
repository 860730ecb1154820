/* The paths in git's index file, of versions 2 to 4, with SHA-1 or SHA-256. Any thread. */
#pragma once

#include <glib.h>

typedef struct {
    GPtrArray *files; /* below the work tree. Those that a sparse checkout omits are left out */
    GPtrArray *submodules; /* likewise */
    char *shared;          /* the name of a further index beside this one, or NULL */
} GitIndex;

/* FALSE if the bytes are not an index. Clear it in either case. */
gboolean git_index_parse(GBytes *bytes, GitIndex *index);
void git_index_clear(GitIndex *index);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(GitIndex, git_index_clear)
