/* Deciding whether a source is there, and is the one that was added. Any thread. */
#pragma once

#include "hoard/pull/remote.h"
#include "source/calls/probe.h"

typedef enum {
    HEALTH_QUICK,    /* while connected: asks the server, and looks at the top folder */
    HEALTH_THOROUGH, /* also reads a byte of a known file, which no cache can answer */
    HEALTH_WARY,     /* and takes the loss of all known files for an empty source */
} HealthDepth;

/*
 * Looks now, and connects or disconnects: OUTCOME_OFFLINE then. Waits a few seconds at most for a
 * silent server.
 */
CHECKED Result health_check(Remote *remote, HealthDepth depth);

/* Connects to what `probe` found, which the caller knows to be the location. */
CHECKED Result health_connect(Remote *remote, const Probe *probe);

/* Takes what is at the source's path now to be the location, and connects to it. */
gboolean health_accept(Remote *remote, const Probe *probe, GError **error);

/* OUTCOME_OFFLINE unless it is connected. Waits for the first check if none has ended yet. */
CHECKED Result health_await_connected(Remote *remote);
