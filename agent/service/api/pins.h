/* Pin, Unpin and ListPins. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/fill/filler.h"

typedef struct {
    Hoard *hoard;
    Signals *signals;
    Delegates *delegates;
    Filler *filler;
} PinsApi;

void pins_api_add(Bus *bus, const PinsApi *api);
