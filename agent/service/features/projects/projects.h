/* Keeps the project registry, with the user's names and choices, in hoard.db. Any thread. */
#pragma once

#include "service/fill/planning.h"

typedef struct Projects Projects;

/* Main thread, these three. It adds the registry to each plan. */
Projects *projects_new(Core *core, Planning *planning);
void projects_stop(Projects *projects);
void projects_free(Projects *projects);

/* `changes` is as for EditProject. Stores them durably. */
gboolean projects_edit(Projects *projects, const char *id, GVariant *changes, GError **error);

gboolean projects_forget(Projects *projects, const char *folder, GError **error);

/* Sets `error` for an id that no project has, and returns FALSE. */
gboolean fail_unknown_project(GError **error);
