/* What the budget would have covered on the user's own history, with plots. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_INSIGHTS (hoarder_insights_get_type())
G_DECLARE_FINAL_TYPE(HoarderInsights, hoarder_insights, HOARDER, INSIGHTS, AdwBin)

GtkWidget *hoarder_insights_new(HoarderClient *client);
