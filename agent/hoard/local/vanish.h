/* What becomes of a node that the source no longer has. Locked. */
#pragma once

#include "hoard/index/location.h"

typedef enum {
    VANISH_KEEP_CHANGES, /* and the folders and bundles that hold them */
    VANISH_KEEP_ALL,     /* that there is a copy of */
} VanishKeep;

/*
 * Covers all that the source had below it. What is kept counts as new, and is sent again. After a
 * failure the transaction must be rolled back, since a copy may be all that is left of a file.
 */
CHECKED Result vanish(Location *location, gint64 id, VanishKeep keep);
