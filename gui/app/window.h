/* The main window: the page that suits the state of the agent, and win.* actions. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_WINDOW (hoarder_window_get_type())
G_DECLARE_FINAL_TYPE(HoarderWindow, hoarder_window, HOARDER, WINDOW, AdwApplicationWindow)

HoarderWindow *hoarder_window_new(GtkApplication *application);
