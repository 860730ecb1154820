/*
 * Adds a location step by step. The first run also says what is recorded, and sets the budget.
 * Emits "finished". Main thread.
 */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_SETUP (hoarder_setup_get_type())
G_DECLARE_FINAL_TYPE(HoarderSetup, hoarder_setup, HOARDER, SETUP, AdwBin)

/* The client must have a status. */
GtkWidget *hoarder_setup_new(HoarderClient *client, gboolean is_first_run);

/* The location is in the status by now, but is still being indexed. */
gboolean hoarder_setup_is_working(HoarderSetup *self);
