/* The budget bar, and a slider that previews another budget before it is set. Main thread. */
#pragma once

#include <adwaita.h>

#include "app/link/client.h"

#define HOARDER_TYPE_BUDGET_CARD (hoarder_budget_card_get_type())
G_DECLARE_FINAL_TYPE(HoarderBudgetCard, hoarder_budget_card, HOARDER, BUDGET_CARD,
                     AdwPreferencesGroup)

void hoarder_budget_card_connect(HoarderBudgetCard *self, HoarderClient *client);

/* The outlook for the budget that is set. */
void hoarder_budget_card_show_outlook(HoarderBudgetCard *self, GVariant *outlook);
