/* The ways of some kinds of mount that Hoarder has to allow for. Any thread. */
#pragma once

#include "base/mounts.h"

/* Calls wait no longer than this for a move to be over, or they would pass for stuck. */
#define HABITS_LONGEST_MOVE_TIME (3 * G_TIME_SPAN_SECOND)

typedef struct {
    /* Whether a file may be synced while it is written. Some FUSE mounts take that for its end. */
    gboolean syncs_midway;

    /* For how long it may give a file's old facts, and cut newer content to the old size. */
    GTimeSpan memory;

    /* For how long after a folder's move it may read and write what is in it at the old path. */
    GTimeSpan move_time;
} Habits;

/* `mount` may be NULL. This may read the command line of the mount's own process. */
Habits habits_of(const Mount *mount);

/* How to mount it better, as translated sentences; "" if all is well. */
const char *habits_advise(Habits habits);
