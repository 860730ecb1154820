/* Ending the agent's process between two system calls. */
#pragma once

#include "machine/call.h"

/* How a life of the agent ends, as its exit status. */
typedef enum {
    END_OF_RUN = 0,
    END_STOPPED = 10,
    END_KILLED,
    END_POWER_CUT,
} End;

/* In the order of the events in coverage.h. */
typedef enum {
    PHASE_WRITING,
    PHASE_FETCHING,
    PHASE_SENDING,
    PHASE_AFTER_SENDING,
    PHASE_STARTING,
    PHASE_COUNT,
} Phase;

/* The crash comes a few calls after the agent is next in `phase`. */
void crash_plan(End end, Phase phase);
void crash_call_off(void);
gboolean crash_is_planned(void);

G_NORETURN void crash_now(End end);

/* For the phases that calls do not tell. */
void crash_set_phase(Phase phase, gboolean is_on);

/* Called before and after each of the agent's calls, and may not return. */
void crash_pass_call(const Call *call, gboolean is_done);
