/* Written by tests/unit/simulate/fit-forecast.c. docs/policies.md names the traces. */
#include "learn/forecast.h"

const ForecastWeights forecast_weights = {
    .used = {1.11F, -0.61F, -0.43F, -0.23F, 0.61F, 0.59F, 0.33F, 0.2F, -0.14F, 0, 0, 0},
    .unopened = {-2.96F, -1.0F, 0, 0, 0, 0, 0, 0, 0, 1.86F, 1.37F, 0.35F},
};
