/* Puts the agent's parts together and takes them apart. No part knows of it. Main thread. */
#pragma once

#include "service/bus/bus.h"

typedef struct Agent Agent;

/* Opens the databases, mounts the views, starts observing, and adds the methods to `bus`. */
Agent *agent_start(Bus *bus, GError **error);

/* Call it once the bus is no longer exported. Waits for the methods that are running. */
void agent_stop(Agent *agent);
