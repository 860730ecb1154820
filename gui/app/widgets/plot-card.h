/* One of the agent's plots under its title, drawn by the same code as the report. Main thread. */
#pragma once

#include <adwaita.h>

GtkWidget *plot_card_new(GVariant *plot);
