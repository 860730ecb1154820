/* Turns the agent's notices into at most one notification of each kind. Main thread. */
#pragma once

#include "app/link/client.h"

typedef struct Notifier Notifier;

Notifier *notifier_new(GDBusConnection *bus, HoarderClient *client);

/* Withdraws the notifications, whose buttons would no longer work. */
void notifier_free(Notifier *notifier);
