/* GetStatus, SetOffline, SetSetting and Sync. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/features/background/background.h"

typedef struct {
    Core *core;
    Delegates *delegates;
    Filler *filler;
    PathQueue *streamed_files;
    Status *status;
    Background *background;
} StateApi;

void state_api_add(Bus *bus, const StateApi *api);
