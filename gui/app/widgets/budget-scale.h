/* A slider over round sizes, up to the size of the disk. Emits "moved". Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_BUDGET_SCALE (hoarder_budget_scale_get_type())
G_DECLARE_FINAL_TYPE(HoarderBudgetScale, hoarder_budget_scale, HOARDER, BUDGET_SCALE, AdwBin)

/* Makes `bytes` one of the stops, round or not, and goes there without emitting "moved". */
void hoarder_budget_scale_set(HoarderBudgetScale *self, guint64 bytes);

guint64 hoarder_budget_scale_get(HoarderBudgetScale *self);
