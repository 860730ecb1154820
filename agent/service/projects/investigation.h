/*
 * Has the investigators look at the files that are used, on a thread of its own: a while after the
 * use, or at once when a plan is waiting. Any thread.
 */
#pragma once

#include "learn/common/relations.h"
#include "service/agent.h"

typedef struct Investigation Investigation;

Investigation *investigation_new(Agent *agent);
void investigation_stop(Investigation *investigation);
void investigation_free(Investigation *investigation);

/* Safe under any lock. */
void investigation_note(Investigation *investigation, const Access *access);

/*
 * Waits until all that was noted has been looked at, or until plans have been waiting for
 * `patience`. So a long backlog holds up only the first plans.
 */
void investigation_await(Investigation *investigation, GTimeSpan patience,
                         GCancellable *cancellable);

/* A reference to all that has been found so far. */
Relations *investigation_relations(Investigation *investigation);

/* A reference to the state of the external investigators, for GetStatus. */
GVariant *investigation_describe(Investigation *investigation);

void investigation_forget(Investigation *investigation, const char *folder);
