/*
 * The change journal. It is no list of operations: a node's change is the difference between what
 * the view shows and what the source was last seen to hold. So changes to one file coalesce, and
 * sending twice does no harm. All Locked.
 */
#pragma once

#include "hoard/index/location.h"

/* Saves a node that the user has changed, and has it sent. */
void journal_note(Location *location, Node *node);

/* Saves a node and works out whether it still has a change. Drops one that is nowhere any more. */
void journal_settle(Location *location, Node *node);

/* Call it when the node at `slot` has left the view unasked: what it replaced is not deleted. */
void journal_restore_replaced(Location *location, const Slot *slot);

/* Gives up unsent content that does not exist: the file goes back to the source's version. */
void journal_drop_content(Location *location, Node *node);

/* Whether the index must leave a node as it is, whatever the source shows. */
gboolean journal_holds(Location *location, const Node *node);

/* Whether a deleted node's place on the source is to be taken by another. */
gboolean journal_is_replaced(Hoard *hoard, const Node *node);
