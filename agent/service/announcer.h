/* Sends the Changed and Progress signals, no faster than a person can follow. Any thread. */
#pragma once

#include "service/agent.h"

Announcer *announcer_new(HoarderAgent *bus);
void announcer_free(Announcer *announcer);

/* Safe under any lock, and on a thread that touches sources. */
void announcer_note_change(Announcer *announcer);

/* Sends the Notice signal. Consumes a floating `details`. Not on a thread that touches sources. */
void announcer_notice(Announcer *announcer, const char *kind, GVariant *details);

/* Progress that goes out on the bus. */
Progress announcer_progress(Announcer *announcer, GCancellable *cancellable);
