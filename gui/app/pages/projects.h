/* The projects as a treemap and as a list, both narrowed by a search. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_PROJECTS (hoarder_projects_get_type())
G_DECLARE_FINAL_TYPE(HoarderProjects, hoarder_projects, HOARDER, PROJECTS, AdwBin)

GtkWidget *hoarder_projects_new(HoarderClient *client);

void hoarder_projects_start_search(HoarderProjects *self);
