/* What the tray's menu, the notifications and the sidebar can do. Main thread. */
#pragma once

#include "app/link/client.h"

/* open, going-offline, report-miss, pause and offline; the last two are switches. */
GActionGroup *actions_new(HoarderClient *client);

/* Shows the window. `option` is one of hoarder-gui's, or NULL. */
void actions_open_window(const char *option);
