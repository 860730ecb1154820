/* Asks which file was missing and how much that hurt. Emits "reported". Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_MISS_DIALOG (hoarder_miss_dialog_get_type())
G_DECLARE_FINAL_TYPE(HoarderMissDialog, hoarder_miss_dialog, HOARDER, MISS_DIALOG, AdwWindow)

/* `path` may be empty. */
GtkWindow *hoarder_miss_dialog_new(HoarderClient *client, const char *path);
