/* Says that work is stranded on this computer, with or without an agent, and saves it. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_RESCUE_BAR (hoarder_rescue_bar_get_type())
G_DECLARE_FINAL_TYPE(HoarderRescueBar, hoarder_rescue_bar, HOARDER, RESCUE_BAR, AdwBin)

/* Main thread. It is hidden while nothing is stranded or unfinished. */
void hoarder_rescue_bar_connect(HoarderRescueBar *self, HoarderClient *client,
                                AdwToastOverlay *toasts);
