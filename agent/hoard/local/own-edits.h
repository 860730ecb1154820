/* Recording that the user has added, removed or moved a name. All Locked. */
#pragma once

#include "hoard/index/location.h"

/* OUTCOME_CHANGED if it is no longer in the view. */
CHECKED Result own_edit_check_folder(Hoard *hoard, gint64 id);

/* Checks only that the folder is there and the name is free. */
CHECKED Result own_edit_add(Location *location, const Slot *slot, guint32 mode, gint64 size,
                            Node *node);

/* The one way to a deletion on the source. */
void own_edit_remove(Location *location, Node *node);

void own_edit_move(Location *location, Node *node, const Slot *to);
