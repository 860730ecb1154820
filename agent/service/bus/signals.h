/* Sends the agent's D-Bus signals, no faster than a person can follow. Any thread. */
#pragma once

#include "agent-bus.h"
#include "hoard/index/hoard.h"

typedef struct Signals Signals;

Signals *signals_new(HoarderAgent *bus);
void signals_free(Signals *signals);

/* Has Changed sent soon. Safe under any lock, and on a thread that touches sources. */
void signals_note_change(Signals *signals);

/* Consumes a floating `details`. Not on a thread that touches sources. */
void signals_send_notice(Signals *signals, const char *kind, GVariant *details);

/* A Progress whose reports go out on the bus. */
Progress signals_progress(Signals *signals, GCancellable *cancellable);
