/* Turns clusters into named projects, with the unopened files that belong to them. */
#pragma once

#include "learn/candidates/candidates.h"

typedef struct {
    PlanProject project; /* first, so that the plan can own it. Its files are those it needs */
    GPtrArray *extras;   /* bulky unopened Candidates, smallest first: members if there is room */
    double likelihood;
    gboolean is_missed;
} Project;

/* Projects, missed ones and then likeliest first. The array does not free them. */
GPtrArray *projects_find(Candidates *candidates);

/* Frees what only planning needs, and leaves a PlanProject. */
PlanProject *project_finish(Project *project);
