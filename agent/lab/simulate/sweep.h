/* Every combination of some values for the learner's parameters (SEER 4.9). Any thread. */
#pragma once

#include "learn/common/params.h"

#define SWEEP_MAX 64

typedef struct {
    LearnParams params;
    GVariant *values; /* a{sd}: those that were set, in the units that they were given in */
} SweepPoint;

/*
 * SweepPoints for axes such as "near=4,6,8", the last axis changing fastest. No axes give one
 * point, the defaults. Fails with G_OPTION_ERROR_BAD_VALUE.
 */
GArray *sweep_new(const char *const *axes, GError **error);
