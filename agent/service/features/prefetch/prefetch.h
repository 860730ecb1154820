/*
 * With the setting on, fetches the confident successors of each file that is used, where the budget
 * has room. Main thread.
 */
#pragma once

#include "service/features/background/background.h"

typedef struct Prefetch Prefetch;

Prefetch *prefetch_new(Core *core, Background *background);
void prefetch_stop(Prefetch *prefetch);
void prefetch_free(Prefetch *prefetch);
