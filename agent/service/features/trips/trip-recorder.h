/*
 * Records disconnections, times the misses in them, and announces automatic misses. It wakes only
 * for a change or a use. Any thread.
 */
#pragma once

#include "service/core/core.h"

typedef struct TripRecorder TripRecorder;

/* Main thread, these three. */
TripRecorder *trip_recorder_new(Core *core);
void trip_recorder_stop(TripRecorder *recorder);
void trip_recorder_free(TripRecorder *recorder);

/* The Trips up to this moment. `since` is when the record began, in Unix seconds. */
GArray *trip_recorder_list(TripRecorder *recorder, gint64 *since, GError **error);

gboolean trip_recorder_erase(TripRecorder *recorder, GError **error);
