/* What the filter knows of each running process. One thread at a time. */
#pragma once

#include "learn/common/access.h"
#include "learn/common/rules.h"

typedef struct {
    char *program;
    Ruling ruling;         /* on its program, or RULING_BACKGROUND from a parent */
    gboolean is_inherited; /* the ruling */
    gint64 last_open_us;
    guint64 last_look; /* the place in the backlog of its previous access, if a look-up; or 0 */
} ProcessState;

typedef struct ProcessStates ProcessStates;

ProcessStates *process_states_new(void);
void process_states_free(ProcessStates *processes);

/* Follows forks, execs and exits. The access's own ProcessState is valid until the next call. */
ProcessState *process_states_note(ProcessStates *processes, const Access *access,
                                  const Rules *rules);
