/* Locations, filling and privacy. The agent keeps them all. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_PREFERENCES (hoarder_preferences_get_type())
G_DECLARE_FINAL_TYPE(HoarderPreferences, hoarder_preferences, HOARDER, PREFERENCES,
                     AdwPreferencesWindow)

GtkWindow *hoarder_preferences_new(HoarderClient *client);
