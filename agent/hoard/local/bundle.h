/*
 * Files that make sense only together: a git repository, and an SQLite database with its logs.
 * Neither the view nor the source may get a mixture of two versions of one. Locked, where a
 * function takes the hoard or a location.
 */
#pragma once

#include "hoard/index/location.h"

/* What follows a database's name in those of its files, "" first. Ends in NULL. */
extern const char *const bundle_database_suffixes[];

/* The slot of the database that a file would belong to: its own, if its name has no such suffix. */
Slot bundle_database_slot(const Slot *slot);

/* `suffix` added to the slot's name. A name that gets too long is in no folder. */
Slot bundle_database_member(const Slot *database, const char *suffix);

/* By its first bytes or, once it is deleted, by its name. */
gboolean bundle_is_database(Location *location, const Slot *slot);

gboolean bundle_is_repository(const Node *node);

/* Git's index, which is rewritten by merely looking at a work tree, or one that was put aside. */
gboolean bundle_is_index_name(const char *name);
Slot bundle_name_replaced_index(gint64 repository);

/* The outermost repository that is, or holds, `folder`. */
gboolean bundle_find_repository(Hoard *hoard, gint64 folder, Node *repository);

/* Call it for each folder in which the user changes something. */
void bundle_note_change(Hoard *hoard, gint64 folder);

/* Whether the source's changes at `slot` must wait, since its bundle has changes of its own. */
gboolean bundle_is_frozen_at(Hoard *hoard, const Slot *slot);

/* Whether a new file at `slot` belongs to a bundle that is hoarded. */
gboolean bundle_is_hoarded_at(Hoard *hoard, const Slot *slot);
