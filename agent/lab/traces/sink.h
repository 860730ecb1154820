/* Where parsers put accesses: it checks them, and keeps time from going back. */
#pragma once

#include "base/error.h"
#include "lab/traces/reader.h"

#define TRACE_MAX_PATH 4095
#define TRACE_MAX_SIZE (G_GINT64_CONSTANT(1) << 48)
#define PID_LIMIT 4194304 /* Linux's */
#define DIGITS "0123456789"

typedef struct {
    TraceOptions options;
    TraceSummary summary;
    AccessFunc func;
    gpointer user_data;
    gboolean allows_jumps;
    gint64 midnight_us; /* of the day that a log without dates has reached */
    gint64 clock_us;    /* its latest time of day, or the time since its start */
} Sink;

gboolean sink_put(Sink *sink, Access *access, GError **error);

/* A time as a log gives it. */
typedef struct {
    enum {
        STAMP_NONE,
        STAMP_CLOCK,
        STAMP_SECONDS
    } kind;
    gint64 us;
} Stamp;

/* Reads 18:57:02.5 or 1700000000.5, if a blank or the end follows, and moves `*text` past it. */
gboolean scan_stamp(const char **text, Stamp *stamp);

/* The Unix time of each line's stamp in turn. */
gint64 sink_time(Sink *sink, Stamp stamp);

/* Reads seconds with an optional fraction, and moves `*text` past them. */
gboolean scan_seconds(const char **text, gint64 *time_us);

/* Reads a decimal number of at most `most`, and moves `*text` past it. */
gboolean scan_number(const char **text, gint64 most, gint64 *number);

/* Moves `*text` past `word`, if that comes next. */
gboolean scan_word(const char **text, const char *word);

/* The start of `value`, safe on a terminal. */
char *quote_value(const char *value);

/* Sets an error from `format`, whose one %s quotes `value`. Gives FALSE. */
#define fail_value(error, format, value)                                                           \
    ({                                                                                             \
        g_autofree char *quoted = quote_value(value);                                              \
        fail(error, HOARDER_ERROR_INVALID, format, quoted);                                        \
    })
