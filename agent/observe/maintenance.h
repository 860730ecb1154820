/*
 * Keeps the volumes running: opens and closes their queues, starts their markers, and recovers
 * from overflows and failed marks. Reader thread, with the Coverage's lock.
 */
#pragma once

#include "observe/coverage.h"
#include "observe/observer.h"

/* Does what is due. Returns the monotonic time at which more will be, or G_MAXINT64. */
gint64 maintenance_run(Coverage *coverage, const ObserverOptions *options);

/* The best backend that this machine gives, or NULL. Needs no lock. */
const Backend *maintenance_probe_backend(const ObserverOptions *options);

/* Whether HOARDER_OBSERVER asks for inotify. Any thread. */
gboolean maintenance_is_inotify_forced(void);
