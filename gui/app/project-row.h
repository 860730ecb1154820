/* A project's name, size and how much of it is hoarded. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_PROJECT_ROW (hoarder_project_row_get_type())
G_DECLARE_FINAL_TYPE(HoarderProjectRow, hoarder_project_row, HOARDER, PROJECT_ROW, AdwBin)

/* Makes these rows for a list of HoarderProject. */
GtkListItemFactory *hoarder_project_row_factory_new(void);
