/*
 * Other content under a file's old facts is either a change within one tick of the clock, or a
 * longer version that the mount has cut short (see source/habits.h). Time tells which. All is
 * Locked.
 */
#pragma once

#include "hoard/index/location.h"

/* Whether such content, read from `start` on, must be refused. The first case raises the doubt. */
gboolean suspect_read_refuses(Location *location, gint64 id, gint64 start);

/* How long a doubt about the file has yet to run; 0 if there is none. */
GTimeSpan suspect_read_time_left(Location *location, gint64 id);

void suspect_read_settle(Location *location, gint64 id);
