/* Sending a location's changes to its source, in the background and when asked. Any thread. */
#pragma once

#include "hoard/index/location.h"

Sender *sender_new(Location *location);
void sender_stop(Sender *sender);
void sender_free(Sender *sender);

/* These two may be called under any lock. The first waits for the user to pause. */
void sender_note_change(Sender *sender);
void sender_wake(Sender *sender, GTimeSpan delay);

/*
 * Sends all that can be sent, and tries again what was refused. Fails with ENETDOWN or ECANCELED; a
 * refusal is no failure, and stays with its node.
 */
int sender_send_now(Sender *sender, const Progress *progress);
