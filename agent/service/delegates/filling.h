/* Handing a plan to the tools. Any thread, one at a time. */
#pragma once

#include "hoard/top/fill.h"
#include "service/agent.h"

/* Does for their folders what fill_hoard does for the hoard, after it, and adds to its `result`. */
int delegates_fill(Agent *agent, Plan *plan, FillOptions options, const Progress *progress,
                   FillResult *result);
