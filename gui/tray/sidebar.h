/* Offers each view to file managers' sidebars, through libcloudproviders. Main thread. */
#pragma once

#include "app/link/client.h"

typedef struct Sidebar Sidebar;

Sidebar *sidebar_new(GDBusConnection *bus, HoarderClient *client, GActionGroup *actions);
void sidebar_free(Sidebar *sidebar);
