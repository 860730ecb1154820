/*
 * With the setting on, fetches the confident successors of each file that is used, where the budget
 * has room. Any thread.
 */
#pragma once

#include "service/agent.h"

typedef struct Prefetch Prefetch;

Prefetch *prefetch_new(Agent *agent);
void prefetch_stop(Prefetch *prefetch);
void prefetch_free(Prefetch *prefetch);

/* Safe under any lock. */
void prefetch_note(Prefetch *prefetch, const Access *access);
