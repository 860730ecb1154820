/* Sending a location's changes to its source, in the background and when asked. Any thread. */
#pragma once

#include "hoard/pull/remote.h"

typedef struct Sender Sender;

Sender *sender_new(Remote *remote);
void sender_stop(Sender *sender);
void sender_free(Sender *sender);

/* These two may be called under any lock. The first waits for the user to pause. */
void sender_note_change(Sender *sender);
void sender_wake(Sender *sender, GTimeSpan delay);

/*
 * Sends all that can be sent, and tries again what was refused. It ends early when it is
 * interrupted or the local disk fails; a refusal is no failure, and stays with its node.
 */
CHECKED Result sender_send_now(Sender *sender, const Progress *progress);
