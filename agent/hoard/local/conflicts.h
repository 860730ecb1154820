/* Names that both sides changed: theirs is in place, and mine beside it. */
#pragma once

#include "hoard/index/location.h"

typedef struct {
    Slot place;
    Slot copy;
    gint64 time;
} Conflict;

typedef enum {
    KEEP_MINE,
    KEEP_THEIRS,
    KEEP_BOTH,
} ConflictKeep;

/* Locked. A free name for my version of what is at `place`. */
Slot conflicts_name_copy(Hoard *hoard, const Slot *place, gboolean is_folder);

/* Locked. Moves my version aside in the view. With `is_told`, records and announces a conflict. */
void conflicts_displace(Location *location, Node *mine, const Slot *copy, gboolean is_told);

/* Locked. An array of Conflicts, oldest first. One lasts as long as its copy keeps its name. */
GArray *conflicts_list(Location *location);

/* Any thread. `path` is below the source, and is either version's. Fails with ENOENT if none. */
int conflicts_resolve(Location *location, const char *path, ConflictKeep keep);
