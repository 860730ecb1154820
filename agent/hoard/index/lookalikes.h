/*
 * Lookalikes are files of one size and time. No listing shows that one has taken another's name,
 * so a copy is marked NODE_RECHECK when a lookalike may have moved: it has left its name, which
 * triggers in hoard.db note, or a folder's time has changed. All Locked.
 */
#pragma once

#include "hoard/index/location.h"

/* Larger copies are not read again on suspicion. hoard-2.sql has the same number. */
#define LOOKALIKE_MOST_BYTES ((gint64)64 << 20)

/* Names in the folder may have changed hands. Call it before the listing is merged. */
void lookalikes_note_folder(Hoard *hoard, gint64 folder);

/* Marks the copies in that folder that have lookalikes. Call it after the listing is merged. */
void lookalikes_mark_in(Hoard *hoard, gint64 folder);

/* Marks the copies, in any folder, that look like what has been noted since the last call. */
void lookalikes_mark_new(Location *location);

/* Whether a file with the size and time of the node's base is known to have had this content. */
gboolean lookalikes_have_content(Hoard *hoard, const Node *node, const Digest *digest);
