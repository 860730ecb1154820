/* ListProjects, ListProjectFiles, EditProject and Why. Main thread. */
#pragma once

#include "service/bus/bus.h"
#include "service/features/investigation/investigation.h"
#include "service/features/projects/projects.h"
#include "service/fill/filler.h"

typedef struct {
    Core *core;
    Planning *planning;
    Filler *filler;
    Projects *projects;
    Investigation *investigation;
} ProjectsApi;

void projects_api_add(Bus *bus, const ProjectsApi *api);
