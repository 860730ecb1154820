/* "Going offline": fills the hoard, shows the progress, and says how it went. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_PREPARE_DIALOG (hoarder_prepare_dialog_get_type())
G_DECLARE_FINAL_TYPE(HoarderPrepareDialog, hoarder_prepare_dialog, HOARDER, PREPARE_DIALOG,
                     AdwWindow)

GtkWindow *hoarder_prepare_dialog_new(HoarderClient *client);

/* Does nothing if it is at work already. Closing the dialog cancels the work. */
void hoarder_prepare_dialog_start(HoarderPrepareDialog *self);
