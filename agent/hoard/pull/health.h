/* Deciding whether a source is there, and is the one that was added. Any thread. */
#pragma once

#include "hoard/index/location.h"

typedef enum {
    HEALTH_QUICK,    /* while connected: asks the server, and looks at the top folder */
    HEALTH_THOROUGH, /* also reads a byte of a known file, which no cache can answer */
    HEALTH_WARY,     /* and takes the loss of all known files for an empty source */
} HealthDepth;

/* Looks now, and connects or disconnects. Waits a few seconds at most for a silent server. */
gboolean health_check(Location *location, HealthDepth depth);

/* Connects to what `probe` found, which the caller knows to be the location. */
void health_connect(Location *location, const Probe *probe);

/* Takes what is at the source's path now to be the location, and connects to it. */
gboolean health_accept(Location *location, const Probe *probe, GError **error);

/* Whether the source is connected, waiting for the first check if none has ended yet. */
gboolean health_await_connected(Location *location);
