/*
 * Acts on the view's accesses once the filter has found them meaningful: records misses, and keeps
 * files that were read from the source where the budget has room. Any thread.
 */
#pragma once

#include "service/agent.h"

Intake *intake_new(Agent *agent);
void intake_stop(Intake *intake);
void intake_free(Intake *intake);

/* Takes none of the hoard's locks, which a plan may hold while it holds the historian's. */
void intake_note(Intake *intake, const Access *access);

/* Each does now what it would otherwise do in a moment. */
void intake_record_misses(Intake *intake);
void intake_keep_files(Intake *intake);
