/* The odds that each file is used in the coming week: a logistic model. For one plan. */
#pragma once

#include "learn/candidates/candidates.h"
#include "learn/common/forecast-weights.h"

typedef void (*FeaturesFunc)(Candidate *candidate, const float features[FEATURE_COUNT],
                             gpointer user_data);

/* Calls `func` for each candidate that is not local. Features that are not for it are 0. */
void forecast_read_features(Candidates *candidates, FeaturesFunc func, gpointer user_data);

/* Sets each candidate's log_odds. */
void forecast(Candidates *candidates);
