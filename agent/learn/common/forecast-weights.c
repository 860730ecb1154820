/* Written by tests/unit/simulate/fit-forecast.c; see docs/policies.md. */
#include "learn/common/forecast-weights.h"

const ForecastWeights forecast_weights = {
    .used = {1.07F, -0.59F, -0.40F, -0.25F, 0.62F, 0.58F, 0.34F, 0.19F, -0.15F, 0, 0, 0},
    .unopened = {-3.02F, -1.00F, 0, 0, 0, 0, 0, 0, 0, 1.83F, 1.37F, 0.34F},
};
