/* Projects as people see them, what investigators find, and the record of trips. Any thread. */
#pragma once

#include "learn/projects/project-registry.h"
#include "service/agent.h"

typedef struct Projects {
    ProjectRegistry *registry;
    GMutex editing;
    struct Investigation *investigation;
    struct Logbook *logbook;
} Projects;

void methods_connect_projects(Agent *agent);
void methods_connect_stats(Agent *agent);
void methods_connect_why(Agent *agent);

/* Waits for the investigators longer than a plan does: call it before one that must be complete. */
void projects_await_findings(Agent *agent, GCancellable *cancellable);

/* Whether any project is pinned. Safe under any lock. */
gboolean projects_have_pin(Agent *agent);
