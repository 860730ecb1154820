/* The projects of a plan, and their files, as D-Bus lists. Any thread. */
#pragma once

#include "learn/candidates/plan.h"

gboolean project_is_hoarded(const PlanProject *project);

/* Adds the keys that ListProjects and Prepare share. */
void project_put(GVariantDict *dict, const PlanProject *project);

/* The answers of ListProjects and ListProjectFiles, floating. */
GVariant *project_list_describe(const Plan *plan, gboolean with_files);
GVariant *project_describe_files(const PlanProject *project);
