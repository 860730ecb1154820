/*
 * The hoarded copies on the local disk. One is named after its node and its digest, so a crash can
 * never leave the index pointing at another version.
 */
#pragma once

#include "hoard/index/location.h"

/* Makes the location's folders and clears out interrupted downloads. */
int copies_prepare(Location *location);

/* Mends what a crash may have left: copies that the index does not know, and the reverse. */
void copies_sweep(Location *location);

void copies_delete_all(Location *location);

/* Of a node's copy, by its digest. */
char *copies_path(const Location *location, const Node *node);

/* Of its copy or its unsent content, whichever it has. */
char *copies_content_path(const Location *location, const Node *node);

/* A fresh name for a download. */
char *copies_partial_path(const Location *location);

/* Locked. Takes a node's hoarded copy away, if it has one. The caller saves the node. */
void copies_discard(Location *location, Node *node);

/* Whether the user may write so much, and leave the databases room to record it. */
gboolean copies_disk_can_take_write(const Location *location, guint64 bytes);

/* Whether the disk can take `bytes` more and keep `spare` free. */
gboolean copies_disk_has_room(const Location *location, guint64 bytes, guint64 spare);
