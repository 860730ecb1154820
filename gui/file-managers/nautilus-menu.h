/* Hoarder's items in the menu of a file. Main thread. */
#pragma once

#include <nautilus-extension.h>

void hoarder_menu_interface_init(gpointer interface, gpointer data);
