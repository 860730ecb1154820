/* Bringing one folder of the index into line with the source. Any thread. */
#pragma once

#include "hoard/index/location.h"

typedef struct {
    const Waiter *waiter;
    gboolean is_trusting; /* believe that files are gone without checking the source's health */
    GArray *subfolders;   /* if not NULL, receives their ids */
    guint entry_count;    /* set */
} Refresh;

/* Whatever cannot be found out stays as it was. */
int index_refresh_folder(Location *location, gint64 folder, Refresh *refresh);

/*
 * Locked. Records that the source has another version of a node that has no changes of its own. A
 * hoarded copy stays in the view until its successor has been fetched.
 */
void index_note_version(Location *location, Node *node, const Facts *facts);

/* Locked. Takes a node out of the index, with its copy. One that is open lives on, nameless. */
void index_remove(Location *location, Node *node);

/*
 * Locked. Call it before changing the content of `node` to that of another version. If the file is
 * open, its readers keep the old node, and `node` becomes a new one in the same place.
 */
void index_supersede(Location *location, Node *node);
