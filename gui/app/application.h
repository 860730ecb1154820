/* The application: its one window and its app.* actions. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_APPLICATION (hoarder_application_get_type())
G_DECLARE_FINAL_TYPE(HoarderApplication, hoarder_application, HOARDER, APPLICATION, AdwApplication)

HoarderApplication *hoarder_application_new(void);
