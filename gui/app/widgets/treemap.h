/* Projects as tiles by size. A click opens one; the list beside it serves the keyboard. Main
 * thread. */
#pragma once

#include <adwaita.h>

#define HOARDER_TYPE_TREEMAP (hoarder_treemap_get_type())
G_DECLARE_FINAL_TYPE(HoarderTreemap, hoarder_treemap, HOARDER, TREEMAP, GtkWidget)

void hoarder_treemap_show(HoarderTreemap *self, GVariant *projects);
