/* The papers' plots. Each function adds those for which there is data to a list (aa{sv}). */
#pragma once

#include "lab/predict/trial.h"
#include "lab/simulate/simulation.h"

/* PeriodScores for each Policy; empty for one that did not run. */
typedef struct {
    GArray *daily[POLICY_COUNT];
    GArray *weekly[POLICY_COUNT];
} Scores;

const char *policy_title(Policy policy);

/* The least budget that would have covered `share` of the periods; 0 if there are none. */
guint64 scores_covering_budget(const GArray *scores, double share);

void add_hoard_plots(GVariantBuilder *plots, const Scores *scores);

/* `range` is what trial_enter_range returned. */
void add_successor_plots(GVariantBuilder *plots, const Trial *trial, guint range);
