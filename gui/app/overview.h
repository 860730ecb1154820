/* The connection, the hoard against its budget, and the Going Offline button. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_OVERVIEW (hoarder_overview_get_type())
G_DECLARE_FINAL_TYPE(HoarderOverview, hoarder_overview, HOARDER, OVERVIEW, AdwBin)

/* `status` is the answer to GetStatus. */
void hoarder_overview_show(HoarderOverview *self, GVariant *status);
