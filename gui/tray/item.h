/* The tray icon: a StatusNotifierItem that joins each panel as it appears. Main thread. */
#pragma once

#include "app/link/client.h"

typedef struct Item Item;

Item *item_new(GDBusConnection *bus, HoarderClient *client, GActionGroup *actions);
void item_free(Item *item);
