/* Bringing one folder of the index into line with the source. Any thread. */
#pragma once

#include "hoard/pull/remote.h"

typedef struct {
    const Waiter *waiter;
    gboolean is_trusting; /* believe that files are gone without checking the source's health */
    GArray *subfolders;   /* if not NULL, receives their ids */
    guint entry_count;    /* set */
} Refresh;

/* Whatever cannot be found out stays as it was. */
CHECKED Result merge_folder(Remote *remote, gint64 folder, Refresh *refresh);
