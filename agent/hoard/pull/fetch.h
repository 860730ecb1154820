/* Downloading files into the hoard. Any thread. */
#pragma once

#include "hoard/pull/remote.h"

/* Enough to hide the round trips of a distant server. */
#define FETCH_THREADS 16

typedef enum {
    FETCH_IF_ROOM, /* OUTCOME_OVER_BUDGET where the budget has none */
    FETCH_ANYWAY,
} FetchNeed;

/* Gives a file a copy of the source's version, unless it has that or one of its own. */
CHECKED Result fetch_file(Remote *remote, gint64 id, FetchNeed need, const Waiter *waiter);
