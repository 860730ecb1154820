/* Moving my version of a file or folder aside, so that theirs can have the name. All Locked. */
#pragma once

#include "hoard/index/location.h"

/* A free name for my version of what is at `place`. */
Slot conflict_copy_name(Hoard *hoard, const Slot *place, gboolean is_folder);

/* Moves it in the view. With `is_told`, records and announces a conflict. */
void conflict_copy_move(Location *location, Node *mine, const Slot *copy, gboolean is_told);

/* Tells the kernel that the node's name is about to mean something else, or has begun to. */
void conflict_copy_announce(Location *location, const Node *node);
