/* The budget split into pinned, projects, other and free, with a legend in words. Main thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_BUDGET_BAR (hoarder_budget_bar_get_type())
G_DECLARE_FINAL_TYPE(HoarderBudgetBar, hoarder_budget_bar, HOARDER, BUDGET_BAR, AdwBin)

/* `outlook` is GetOutlook's answer. */
void hoarder_budget_bar_show(HoarderBudgetBar *self, GVariant *outlook, guint64 budget);
