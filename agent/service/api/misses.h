/* ReportMiss, ListMisses and GetStats. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/features/trips/trip-recorder.h"
#include "service/fill/filler.h"

typedef struct {
    Core *core;
    Delegates *delegates;
    Filler *filler;
    TripRecorder *trip_recorder;
} MissesApi;

void misses_api_add(Bus *bus, const MissesApi *api);
