/* One simulated disconnection: what existed at its start, and what it needed. One thread. */
#pragma once

#include "lab/simulate/ranker.h"
#include "lab/simulate/simulation.h"

typedef struct Period Period;

/* Takes stock of the tree. */
Period *period_new(const SimulationOptions *options, const Situation *situation);
void period_free(Period *period);

/* Call before the tree changes. POLICY_OPTIMAL needs none. */
void period_set_ranking(Period *period, Policy policy, const GPtrArray *files);

void period_note(Period *period, const Access *access, const TreeFile *file);

gboolean period_needs_anything(const Period *period);

/* Also makes the options' calls. */
PeriodScore period_score(Period *period, Policy policy);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Period, period_free)
