/* Watching a source in the background: its health, and its changes. Any thread. */
#pragma once

#include "hoard/pull/follower.h"
#include "hoard/pull/scan.h"
#include "hoard/send/sender.h"

typedef struct Monitor Monitor;

Monitor *monitor_new(Remote *remote, Scanner *scanner, Follower *follower, Sender *sender);
void monitor_start(Monitor *monitor);
void monitor_stop(Monitor *monitor);
void monitor_free(Monitor *monitor);

/* Has it look at the source soon. These two may be called under any lock. */
void monitor_wake(Monitor *monitor);
void monitor_note_state_change(Monitor *monitor);

/* Somebody uses the location or asks about it, so a resting monitor must look again. Any lock. */
void monitor_note_interest(Monitor *monitor);
