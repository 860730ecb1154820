/* A location's way to its source, and what has been learned on it. Any thread. */
#pragma once

#include "hoard/index/location.h"
#include "source/calls/source.h"

typedef struct {
    Location *location;
    Source *source;

    GMutex health_lock;
    gboolean is_vouched_for; /* under that lock; see health.c */

    GHashTable *suspect_reads; /* under the hoard's lock; see suspect-reads.h */
} Remote;

Remote *remote_new(Location *location, const SourceListener *listener, gpointer user_data);
void remote_free(Remote *remote);

gboolean remote_is_connected(Remote *remote);

/* OUTCOME_OFFLINE unless it is. */
CHECKED Result remote_check_connected(Remote *remote);

/* Where the source has a node. OUTCOME_CHANGED if it has it nowhere. */
CHECKED Result remote_find_path(Remote *remote, gint64 id, char **path);
