/* ExportHistory, Import and GetInsights. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/features/privacy/privacy.h"
#include "service/fill/filler.h"

typedef struct {
    Core *core;
    Filler *filler;
    Privacy *privacy;
} HistoryApi;

void history_api_add(Bus *bus, const HistoryApi *api);
