/*
 * Records disconnections, times the misses in them, and announces automatic misses. It wakes only
 * for a change or a use. Any thread.
 */
#pragma once

#include "service/agent.h"

typedef struct Logbook Logbook;

Logbook *logbook_new(Agent *agent);
void logbook_start(Logbook *logbook);
void logbook_stop(Logbook *logbook);
void logbook_free(Logbook *logbook);

/* These two are safe under any lock. */
void logbook_note_change(Logbook *logbook);
void logbook_note_use(Logbook *logbook, gint64 time_us);

/* The Trips up to this moment. `since` is when the record began, in Unix seconds. */
GArray *logbook_trips(Logbook *logbook, gint64 *since);

void logbook_erase(Logbook *logbook);
