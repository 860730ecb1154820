/* Which files a project cannot do without, and which it keeps out. For one plan. */
#pragma once

#include "learn/projects/projects.h"

typedef struct Scopes Scopes;

/*
 * Call after the forecast. Bars the files of excluded projects, and takes those out of an active
 * project that it has left behind.
 */
Scopes *scopes_new(Candidates *candidates, GPtrArray *projects);
void scopes_free(Scopes *scopes);

/* Gives each project those of its extras and left files that are chosen, and hands the projects to
 * the plan. */
void scopes_settle(Scopes *scopes, Plan *plan);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scopes, scopes_free)
