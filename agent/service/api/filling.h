/* GetPlan, GetOutlook, Prepare, Cancel and SetBudget. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/features/investigation/investigation.h"
#include "service/fill/filler.h"

typedef struct {
    Core *core;
    Delegates *delegates;
    Planning *planning;
    Filler *filler;
    Status *status;
    Investigation *investigation;
} FillingApi;

void filling_api_add(Bus *bus, const FillingApi *api);
