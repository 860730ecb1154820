/* A location's background care: watching its health and following its changes. Any thread. */
#pragma once

#include "hoard/index/location.h"

Monitor *monitor_new(Location *location);
void monitor_start(Monitor *monitor);
void monitor_stop(Monitor *monitor);
void monitor_free(Monitor *monitor);

/* Has it look at the source soon. These two may be called under any lock. */
void monitor_wake(Monitor *monitor);
void monitor_note_state_change(Monitor *monitor);

/* Somebody uses the location or asks about it, so a resting monitor must look again. Any lock. */
void monitor_note_interest(Monitor *monitor);

/* Does a whole round now, on the calling thread. Fails with ENETDOWN or ECANCELED. */
int monitor_sync(Location *location, const Progress *progress);
