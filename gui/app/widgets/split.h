/* Two children: side by side where there is room, and else the first as a band on top. */
#pragma once

#include <gtk/gtk.h>

#define HOARDER_TYPE_SPLIT (hoarder_split_get_type())
G_DECLARE_FINAL_TYPE(HoarderSplit, hoarder_split, HOARDER, SPLIT, GtkWidget)
