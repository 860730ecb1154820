/*
 * The structured log, for explaining a bug report. It goes to the journal, or else to standard
 * error, and is not translated. HOARDER_LOG=info adds the details, and HOARDER_LOG=debug the paths:
 * so a file's name may be given only as `path`. `location` and `path` may be NULL.
 *
 * Any thread but one that has called fd_isolate_thread.
 */
#pragma once

#include "base/result.h"

/* A change of state. `event` is a fixed word to search by, such as "source-state". */
void log_event(const char *event, const char *location, const char *path, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* The same at the level "info", for what may happen to each of many files. */
void log_detail(const char *event, const char *location, const char *path, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* An operation on a source, at the level "info". */
void log_operation(const char *name, const char *location, const char *path, Result result,
                   GTimeSpan duration);

/* For work that nobody waits for. Logs `result` if it is a failure, and returns whether it is OK.
 */
gboolean log_failure(const char *work, Result result);

/* The same for the local disk's failures alone: the source's are logged as its operations. */
gboolean log_local_failure(const char *work, Result result);
