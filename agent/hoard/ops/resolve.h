/* Settling a conflict as the user has chosen. Any thread. */
#pragma once

#include "hoard/index/location.h"

typedef enum {
    KEEP_MINE,
    KEEP_THEIRS,
    KEEP_BOTH,
} ConflictKeep;

/*
 * `path` is below the source, and is either version's. OUTCOME_ABSENT if it has no conflict, and
 * OUTCOME_WAITING while a program is writing the version that would go.
 */
CHECKED Result resolve_conflict(Location *location, const char *path, ConflictKeep keep);
