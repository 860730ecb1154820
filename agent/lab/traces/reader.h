/* Reads a trace of any known format, plain or gzipped, in constant memory. Any thread. */
#pragma once

#include "learn/common/access.h"

#define TRACE_FORMATS "hoarder|strace|fatrace|fatrace-json|seer"

/* All may be left at zero. */
typedef struct {
    const char *format;    /* one of TRACE_FORMATS; else it is detected */
    const char *directory; /* where the traced program started; else relative paths are skipped */
    gint64 start_us;       /* of a log without dates; else it is the day of the file's mtime */
} TraceOptions;

typedef struct {
    const char *format;
    guint64 accesses;
    guint64 unresolved; /* skipped, since the log does not say which file they meant */
    gboolean is_undated;
    gboolean is_cut; /* the log ended in half a line, which was skipped */
    gint64 first_us;
    gint64 last_us;
} TraceSummary;

gboolean trace_format_exists(const char *name);

/*
 * Calls `func` for each access in the file, or with "-" in standard input. Times never go back, and
 * paths are absolute. Stops at the first bad row, with an error that names the file and the line.
 * `options` and `summary` may be NULL.
 */
gboolean trace_read(const char *path, const TraceOptions *options, AccessFunc func,
                    gpointer user_data, TraceSummary *summary, GError **error);

/* The same for lines that are open already. */
typedef struct Lines Lines;
gboolean trace_read_lines(Lines *lines, const TraceOptions *options, AccessFunc func,
                          gpointer user_data, TraceSummary *summary, GError **error);
