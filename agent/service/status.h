/* The agent's state as D-Bus dictionaries. Any thread; never waits for a source. */
#pragma once

#include "hoard/index/location.h"
#include "service/agent.h"

GVariant *status_describe(Agent *agent);
GVariant *status_describe_location(Agent *agent, Location *location);

/* Adds the keys that GetStatus and Prepare share, and returns the number of unsent changes. */
guint64 status_put_totals(Agent *agent, GVariantDict *dict);
