/* The main window. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_WINDOW (hoarder_window_get_type())
G_DECLARE_FINAL_TYPE(HoarderWindow, hoarder_window, HOARDER, WINDOW, AdwApplicationWindow)

HoarderWindow *hoarder_window_new(GtkApplication *application, HoarderClient *client);

/* Activates one of the window's actions, as soon as the agent has answered. */
void hoarder_window_request(HoarderWindow *self, const char *action, GVariant *target);

gboolean hoarder_window_has_page(const char *name);
