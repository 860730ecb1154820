/*
 * Making hoard.db and the local files agree, after a stop of any kind. No content is dropped unless
 * it is known to be elsewhere, and none that is missing becomes a deletion.
 */
#pragma once

#include "hoard/index/location.h"

/* Call it before the location is used. */
CHECKED Result recovery_run(Location *location, gboolean is_new);

/*
 * Locked. The same for one changed file that nobody has open, after the disk has failed a save or
 * lost a file. OUTCOME_CHANGED if the node did not agree with its unsent content.
 */
CHECKED Result recovery_settle_file(Location *location, Node *node);

/*
 * Locked. Writes unsent content again if its sync has failed. The source must not get what a power
 * cut could take back here, or the older content would be sent over it.
 */
CHECKED Result recovery_require_on_disk(Location *location, const Node *node);
