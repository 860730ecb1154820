/* Finding out what is at a source's path, connected or not. Any thread; waits a few seconds. */
#pragma once

#include "source/calls/source.h"

typedef struct {
    Mounting mounting;
    char *real_path;   /* the root, without symlinks */
    char *mount_point; /* of the file system that holds it */
    char *identity;    /* of that file system: the same at each mounting, and no other's */
    GPtrArray *mounts; /* the whole table */
    Profile profile;
    gboolean is_empty;
    gboolean has_known_name;
    char *witness; /* the first of the samples that is there */
} Probe;

/*
 * Looks at the root. If its identity is `identity`, also looks in it for one of `known_names`, and
 * for one of the files `samples`. All three may be NULL. Silence is the source's ETIMEDOUT.
 */
Result source_probe(Source *source, const char *identity, const char *const *known_names,
                    const char *const *samples, Probe **probe);

void probe_unref(Probe *probe);

/* Resolves the symlinks in an absolute path, or gives ETIMEDOUT after a few seconds. */
Result resolve_path(const char *path, char **real_path);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Probe, probe_unref)
