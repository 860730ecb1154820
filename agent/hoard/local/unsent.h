/*
 * The local files that hold what the source does not have yet, in the format of rescue/salvage.h.
 * All Locked.
 *
 * Such a file's content reaches the disk before it gets its name, and its name before the commit
 * that expects it; ops/saving.c has the one exception. It goes by way of release.h.
 */
#pragma once

#include "hoard/index/location.h"

/* Makes an empty draft. */
CHECKED Result unsent_open_draft(Location *location, const Node *node, int *fd);

/* Gives the draft, whose content is on the disk, the name of the unsent file. */
CHECKED Result unsent_install_draft(Location *location, gint64 id);

CHECKED Result unsent_add_symlink(Location *location, const Node *node, const char *target);

/* Gives a hoarded copy a second name as the unsent file, which goes if the transaction fails. */
CHECKED Result unsent_link_copy(Location *location, const Node *node);

/* Makes it the node's content. That name must be on the disk by the commit. The caller saves. */
void unsent_adopt_link(Location *location, Node *node);

/* Turns the content that the source now has into a hoarded copy. The caller saves the node. */
CHECKED Result unsent_to_copy(Location *location, Node *node);

/* Gives up all of a node's unsent files if the transaction commits. */
void unsent_discard(Location *location, const Node *node);

/* Call it once a node has moved in the view and is saved. Covers what is in a folder. */
void unsent_relabel(Location *location, const Node *node);

/* Keeps the one permission that a rescued file needs. */
void unsent_note_mode(Location *location, const Node *node);

/* Moves an entry of the folder to where rescued files are kept. */
CHECKED Result unsent_set_aside(Location *location, const char *name);
