/*
 * Has the investigators look at the files that are used, on a thread of its own: a while after the
 * use, or at once when a plan is waiting. Any thread.
 */
#pragma once

#include "learn/common/relations.h"
#include "service/fill/planning.h"
#include "service/query/status.h"

typedef struct Investigation Investigation;

/* Main thread, these three. It adds the findings to each plan. */
Investigation *investigation_new(Core *core, Planning *planning, Status *status);
void investigation_stop(Investigation *investigation);
void investigation_free(Investigation *investigation);

/* Waits for the investigators longer than a plan does: call it before one that must be complete. */
void investigation_await_all(Investigation *investigation, GCancellable *cancellable);

/* A reference to all that has been found so far. */
Relations *investigation_relations(Investigation *investigation);

gboolean investigation_forget(Investigation *investigation, const char *folder, GError **error);
