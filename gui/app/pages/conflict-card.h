/* One conflict: both versions, each of which can be opened, and the three ways out. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_CONFLICT_CARD (hoarder_conflict_card_get_type())
G_DECLARE_FINAL_TYPE(HoarderConflictCard, hoarder_conflict_card, HOARDER, CONFLICT_CARD, AdwBin)

GtkWidget *hoarder_conflict_card_new(GVariant *status, GVariant *conflict);
