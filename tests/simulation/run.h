/* One seed's run: the agent's lives, each a process of its own, and what happens between them. */
#pragma once

#include "machine/world.h"

#define RUN_STEPS 250

typedef struct {
    guint64 seed;
    const char *scratch; /* an empty folder */
    TraceLevel trace_level;
    Hazards allowed_hazards;
} RunOptions;

/*
 * Once in a process. Exits with a failure if a promise is broken. Otherwise returns a number that
 * depends on all that happened.
 */
guint64 run_seed(const RunOptions *options);
