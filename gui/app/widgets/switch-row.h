/* A row with a switch. Emits "switched" (gboolean) only when the user turns it. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_SWITCH_ROW (hoarder_switch_row_get_type())
G_DECLARE_FINAL_TYPE(HoarderSwitchRow, hoarder_switch_row, HOARDER, SWITCH_ROW, AdwActionRow)

void hoarder_switch_row_show(HoarderSwitchRow *self, gboolean is_on);
