/* Names that both sides changed: theirs is in place, and mine beside it. All Locked. */
#pragma once

#include "hoard/index/location.h"

typedef struct {
    Slot place;
    Slot copy;
    gint64 time;
} Conflict;

void conflicts_add(Location *location, const Conflict *conflict);
void conflicts_remove(Hoard *hoard, const Conflict *conflict);

/* An array of Conflicts, oldest first. One lasts as long as its copy keeps its name. */
GArray *conflicts_list(Location *location);

/* In all locations. */
guint64 conflicts_count(Hoard *hoard);

/* Drops the records of those that have ended so. */
void conflicts_prune(Hoard *hoard);
