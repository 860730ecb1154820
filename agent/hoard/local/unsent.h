/*
 * The local files that hold what the source does not have yet, in the format of rescue/salvage.h.
 * Each exists before hoard.db refers to it, and goes only after it has ceased to. All Locked, but
 * for the first three.
 */
#pragma once

#include "hoard/index/location.h"

char *unsent_folder(const Location *location);
char *unsent_path(const Location *location, gint64 id, const char *suffix);

/* Forces the folder's names to the disk. */
int unsent_sync_folder(const Location *location);

/* Makes an empty draft. Returns a descriptor, or a negated errno. */
int unsent_open_draft(Location *location, const Node *node);

int unsent_add_symlink(Location *location, const Node *node, const char *target);

/* These two turn a node's copy from one kind into the other. The caller saves the node. */
int unsent_from_copy(Location *location, Node *node);
int unsent_to_copy(Location *location, Node *node);

/* Removes all of a node's unsent files if the transaction commits. */
void unsent_discard(Location *location, const Node *node);

/* Call it once a node has moved in the view and is saved. Covers what is in a folder. */
void unsent_relabel(Location *location, const Node *node);

/* Keeps the one permission that a rescued file needs. */
void unsent_note_mode(Location *location, const Node *node);

/* Moves an entry of the folder to where rescued files are kept. */
int unsent_set_aside(Location *location, const char *name);
