/* Downloading files into the hoard. Any thread. */
#pragma once

#include "hoard/index/location.h"

/* Enough to hide the round trips of a distant server. */
#define FETCH_THREADS 16

typedef enum {
    FETCH_IF_ROOM, /* fails with EDQUOT where the budget has none */
    FETCH_ANYWAY,
} FetchNeed;

/* Gives a file a copy of the source's version, unless it has that or one of its own. */
int fetch_file(Location *location, gint64 id, FetchNeed need, const Waiter *waiter);

/* Locked. Has follow_all also get a file, or all below a folder, where there is room. */
void fetch_want_below(Hoard *hoard, gint64 id);
