/*
 * Room on the local disk. The hoard leaves a twentieth of the disk free, up to 2 GiB, and evicts
 * copies to keep it so. Only a person's own work may use that room. Any thread.
 */
#pragma once

#include "hoard/index/location.h"

typedef enum {
    SPACE_IF_FREE,  /* evicts nothing */
    SPACE_FOR_PIN,  /* evicts this location's copies, whose source is in reach */
    SPACE_FOR_WORK, /* evicts any */
} SpaceNeed;

/* Sees to it that `bytes` more may be written, or fails with the local disk's ENOSPC. */
CHECKED Result space_claim(Location *location, guint64 bytes, SpaceNeed need);

/* The same for a download, beside the others under way. If it is OK, call space_end_download. */
CHECKED Result space_begin_download(Location *location, guint64 bytes, SpaceNeed need);
void space_end_download(Location *location, guint64 bytes);

/* For a location that is connected. Gives back what other files have taken of that room. */
CHECKED Result space_give_way(Location *location);

/* How much would have to go for `bytes` more of copies to fit. Negative if there is room. */
gint64 space_shortage(guint64 bytes);
