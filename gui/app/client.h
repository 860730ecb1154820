/* What the agent last said, kept fresh without ever blocking. Emits "changed". Main thread. */
#pragma once

#include "agent-bus.h"

#define HOARDER_TYPE_CLIENT (hoarder_client_get_type())
G_DECLARE_FINAL_TYPE(HoarderClient, hoarder_client, HOARDER, CLIENT, GObject)

/* Starts to connect, which also starts the agent where it is installed. */
HoarderClient *hoarder_client_new(void);

/* Asks again, connecting first if need be. */
void hoarder_client_refresh(HoarderClient *self);

/* The answer to GetStatus; NULL while connecting and while there is a problem. */
GVariant *hoarder_client_get_status(HoarderClient *self);

/* Why the agent cannot be reached and what to do, as plain text; else NULL. */
const char *hoarder_client_get_problem(HoarderClient *self);

/* HoarderProject items, likeliest first. */
GListModel *hoarder_client_get_projects(HoarderClient *self);

/* For asynchronous calls, which have no time-out. Not NULL once there has been a status. */
HoarderAgent *hoarder_client_get_agent(HoarderClient *self);

/* A failed call to the agent, as plain text for the user. */
char *hoarder_client_explain(const GError *error);
