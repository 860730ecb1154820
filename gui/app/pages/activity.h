/* Conflicts, unsent changes, misses and past trips. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_ACTIVITY (hoarder_activity_get_type())
G_DECLARE_FINAL_TYPE(HoarderActivity, hoarder_activity, HOARDER, ACTIVITY, AdwBin)

GtkWidget *hoarder_activity_new(HoarderClient *client);
