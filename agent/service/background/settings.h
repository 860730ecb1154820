/* The user's switches, which hoard.db keeps. Any thread, under no lock. */
#pragma once

#include "service/agent.h"

#define SETTING_AUTO_FILL "auto_fill"

gboolean settings_is_on(Agent *agent, const char *key);
gboolean settings_change(Agent *agent, const char *key, GVariant *value, GError **error);

/* All of them, as a floating a{sv}. */
GVariant *settings_describe(Agent *agent);
