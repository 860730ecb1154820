/* What `hoarder simulate` prints. Main thread. */
#pragma once

#include "lab/simulate/simulation.h"

typedef struct {
    const SimulationOptions *options;
    Policy main_policy;
    const GArray *points;         /* SweepPoints */
    const GPtrArray *simulations; /* a finished one for each point */
} Results;

GVariant *results_describe(const Results *results);
void results_print(const Results *results);
