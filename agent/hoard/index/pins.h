/* Files and folders that are always hoarded, by their absolute source path. */
#pragma once

#include "hoard/index/location.h"

/* How much of a file or folder is hoarded. */
typedef struct {
    gboolean exists;
    guint64 bytes;
    guint64 hoarded_bytes;
    guint64 absent_files;
} Readiness;

/* All Locked. */
GStrv pins_list(Hoard *hoard);
void pins_add(Location *location, const char *path);
gboolean pins_remove(Hoard *hoard, const char *path);

/* Carries the pins at and below `from` to `to`. */
void pins_move(Location *location, const char *from, const char *to);

/* Whether a node is pinned, is in a pinned folder, or is a folder with a pin in it. */
gboolean pins_touch(Location *location, const Node *node);

/* The pin that covers `path` from above, or NULL. Points into `pins`. */
const char *pins_find_cover(const char *const *pins, const char *path);

/* What all the pins need together. */
guint64 pins_bytes(Hoard *hoard);

Readiness readiness_of(Hoard *hoard, const char *path);
