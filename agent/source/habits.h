/* The ways of some kinds of mount that Hoarder has to allow for. Any thread. */
#pragma once

#include "base/mounts.h"

typedef struct {
    /* Whether a file may be synced while it is written. Some FUSE mounts take that for its end. */
    gboolean syncs_midway;

    /* For how long it may give a file's old facts, and cut newer content to the old size. */
    GTimeSpan memory;
} Habits;

/* `mount` may be NULL. This may read the command line of the mount's own process. */
Habits habits_of(const Mount *mount);

/* How to mount it better, as translated sentences; "" if all is well. */
const char *habits_advise(Habits habits);
