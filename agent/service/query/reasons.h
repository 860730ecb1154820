/* Why a file is or is not hoarded, in words. Any thread. */
#pragma once

#include "learn/candidates/plan.h"

/* `project` is the one that speaks for the file, or NULL. */
char *reason_for(const PlanFile *file, const PlanProject *project);

/* For a file that the plan did not consider. */
char *reason_for_unplanned(gboolean is_hoarded, gboolean is_local);
