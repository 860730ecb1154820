/* Files that were wanted and were not in the hoard, by their absolute source path. All Locked. */
#pragma once

#include "hoard/index/location.h"

#define MISS_AUTOMATIC (-1)
#define MISS_MILDEST_SEVERITY 4

/* An automatic miss is recorded once in each disconnection. */
void misses_add(Location *location, const char *path, gint64 time, int severity);

/* Those that the plan should still favour, most urgent first. */
GStrv misses_wanted(Hoard *hoard);

/* Notes which are hoarded by now, and returns whether any is still waiting. */
gboolean misses_settle(Hoard *hoard);
