/*
 * Sorts listings and reads into walks (SEER 4.1). A walk is a connected tree of folders that one
 * process lists. All unknown processes count as one. One thread at a time.
 */
#pragma once

#include "learn/filter/walk.h"

typedef struct Sweeps Sweeps;

Sweeps *sweeps_new(void);
void sweeps_free(Sweeps *sweeps);

/* `ruling` is that on the process's program. */
void sweeps_note_listing(Sweeps *sweeps, const Access *access, Ruling ruling);

/* Returns a reference to the walk that explains the read, or NULL. */
Walk *sweeps_note_read(Sweeps *sweeps, const Access *access);

void sweeps_note_write(Sweeps *sweeps, const Access *access);

/* Learns from a path where a project's top folder is. */
void sweeps_note_path(Sweeps *sweeps, const char *path);

/* Whether the process has just listed the folder that holds the file. */
gboolean sweeps_has_listed(Sweeps *sweeps, const Access *access);

/* By all that the walk has done so far. Once TRUE, it stays so. */
gboolean sweeps_is_sweep(Sweeps *sweeps, Walk *walk);
