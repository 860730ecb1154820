/*
 * Making hoard.db and the local files agree, after a stop of any kind. No content is dropped unless
 * it is known to be elsewhere, and none that is missing becomes a deletion.
 */
#pragma once

#include "hoard/index/location.h"

/* Call it before the location is used. */
CHECKED Result recovery_run(Location *location, gboolean is_new);

/*
 * Locked. For a file that nobody has open: if it was never closed, or the disk has lost its unsent
 * content, takes its change back and returns TRUE.
 */
gboolean recovery_forget_if_absent(Location *location, Node *node);
