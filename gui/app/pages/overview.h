/* Answers "am I ready to leave?", and shows the budget and the locations. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_OVERVIEW (hoarder_overview_get_type())
G_DECLARE_FINAL_TYPE(HoarderOverview, hoarder_overview, HOARDER, OVERVIEW, AdwBin)

GtkWidget *hoarder_overview_new(HoarderClient *client);
