/* Decides what goes into the hoard. Any thread, while nobody changes the model. */
#pragma once

#include "learn/model.h"
#include "learn/plan.h"

Plan *planner_plan(const Model *model, const PlanRequest *request);
