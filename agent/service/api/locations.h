/* AddLocation, AddDelegate, RemoveLocation, Watch and Unwatch. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/features/locations/setup.h"
#include "service/fill/filler.h"
#include "service/query/status.h"

typedef struct {
    Signals *signals;
    Filler *filler;
    Status *status;
    Setup *setup;
} LocationsApi;

void locations_api_add(Bus *bus, const LocationsApi *api);
