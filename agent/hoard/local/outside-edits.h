/* Recording what others have done on the source to a node without changes of its own. Locked. */
#pragma once

#include "hoard/index/location.h"

/* The source has another version. A hoarded copy stays in the view until that has been fetched. */
void outside_edit_note_version(Location *location, Node *node, const Facts *facts);

/* Takes a node out of the index, with its copy. One that is open lives on, nameless. */
void outside_edit_remove(Location *location, Node *node);

/*
 * Call it before changing the content of `node` to that of another version. If the file is open,
 * its readers keep the old node, and `node` becomes a new one in the same place.
 */
void outside_edit_supersede(Location *location, Node *node);
