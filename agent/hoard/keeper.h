/* A location's background care: watching its health and following its changes. Any thread. */
#pragma once

#include "hoard/location.h"

Keeper *keeper_new(Location *location);
void keeper_start(Keeper *keeper);
void keeper_stop(Keeper *keeper);
void keeper_free(Keeper *keeper);

/* Has it look at the source soon. These two may be called under any lock. */
void keeper_wake(Keeper *keeper);
void keeper_note_state_change(Keeper *keeper);

/* Somebody uses the location or asks about it, so a resting keeper must look again. Any lock. */
void keeper_note_interest(Keeper *keeper);

/* Does a whole round now, on the calling thread. Fails with ENETDOWN or ECANCELED. */
int keeper_sync(Location *location, const Errand *errand);
