/* ListChanges, ListConflicts and Resolve. Main thread. */
#pragma once

#include "hoard/index/hoard.h"
#include "service/bus/bus.h"

typedef struct {
    Hoard *hoard;
} ChangesApi;

void changes_api_add(Bus *bus, const ChangesApi *api);
