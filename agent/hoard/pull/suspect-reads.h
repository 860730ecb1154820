/*
 * Other content under a file's old facts is either a change within one tick of the clock, or a
 * longer version that the mount's cache has cut short. Time tells which. All Locked.
 */
#pragma once

#include "hoard/pull/remote.h"

/* Whether such content, read from `start` on, must be refused. The first case starts the wait. */
gboolean suspect_read_is_refused(Remote *remote, gint64 id, gint64 start);

/* How long reads of the file will yet be refused; 0 if they are not. */
GTimeSpan suspect_read_time_left(Remote *remote, gint64 id);

void suspect_read_forget(Remote *remote, gint64 id);
