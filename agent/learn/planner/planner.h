/* Decides what goes into the hoard. Any thread, while nobody changes the model. */
#pragma once

#include "learn/candidates/plan.h"
#include "learn/model/model.h"

Plan *planner_plan(const Model *model, const PlanRequest *request);
