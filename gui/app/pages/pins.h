/* What is pinned, and how much of it has arrived. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_PINS (hoarder_pins_get_type())
G_DECLARE_FINAL_TYPE(HoarderPins, hoarder_pins, HOARDER, PINS, AdwBin)

GtkWidget *hoarder_pins_new(HoarderClient *client);
