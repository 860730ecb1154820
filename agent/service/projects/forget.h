/* Any thread, under no lock. */
#pragma once

#include "service/agent.h"

/*
 * Deletes from hoard.db the misses, projects and findings in `path`. With NULL, deletes all of
 * them, and the record of trips too.
 */
void projects_forget(Agent *agent, const char *path);
