/* Deleting on the source what the user has deleted, if it is still as Hoarder saw it. */
#pragma once

#include "hoard/send/pass.h"

/* Moves a node that the user has taken out of a deleted folder. */
typedef Result (*PlaceFunc)(Pass *pass, gint64 id);

/* These two note their own results. For a folder, the first runs on the pass's own thread. */
Result remove_node(Pass *pass, gint64 id, PlaceFunc place);

/* Removes the version that a file's change is about to replace. */
Result remove_base(Pass *pass, gint64 id);
