/* "Going offline": fills the hoard, shows the progress and then the result. Main thread. */
#pragma once

#include <adwaita.h>

#include "agent-bus.h"

#define HOARDER_TYPE_PREPARE_DIALOG (hoarder_prepare_dialog_get_type())
G_DECLARE_FINAL_TYPE(HoarderPrepareDialog, hoarder_prepare_dialog, HOARDER, PREPARE_DIALOG,
                     AdwWindow)

/* Shows a dialog over `parent` and starts the work. Closing it early cancels the work. */
void hoarder_prepare_dialog_run(GtkWindow *parent, HoarderAgent *agent);
