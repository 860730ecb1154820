/* One project: its name, whether it is pinned or excluded, and its files. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_PROJECT_DIALOG (hoarder_project_dialog_get_type())
G_DECLARE_FINAL_TYPE(HoarderProjectDialog, hoarder_project_dialog, HOARDER, PROJECT_DIALOG,
                     AdwWindow)

/* `project` is one of ListProjects' records. */
GtkWindow *hoarder_project_dialog_new(HoarderClient *client, GVariant *project);
