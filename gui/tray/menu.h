/* The tray icon's menu, exported as com.canonical.dbusmenu. Main thread. */
#pragma once

#include <gio/gio.h>

#define MENU_PATH "/com/example/Hoarder/Tray/Menu"

typedef struct Menu Menu;

Menu *menu_new(GActionGroup *actions);
void menu_free(Menu *menu);

/* Puts `heading` on the first line, and shows the actions as they are now. */
void menu_update(Menu *menu, const char *heading);
