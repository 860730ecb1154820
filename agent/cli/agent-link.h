/* Calls to the agent. The session bus is not touched until a command makes one. Main thread. */
#pragma once

#include <glib.h>

/*
 * Calls `method` and waits for as long as it takes, showing its progress. Consumes a floating
 * `parameters`. Returns the method's one result, or an empty dictionary if it has none. An error's
 * message is one line for the user.
 */
GVariant *agent_call(const char *method, GVariant *parameters, GError **error);

/* The same, but Ctrl-C asks the agent to cancel. A second Ctrl-C ends the command at once. */
GVariant *agent_call_cancellable(const char *method, GVariant *parameters, GError **error);
