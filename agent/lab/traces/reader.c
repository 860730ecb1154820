#include "config.h"

#include "lab/traces/reader.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "lab/traces/coda.h"
#include "lab/traces/format.h"
#include "lab/traces/lines.h"

/* A title, or what a traced program printed, may come first. */
#define MAX_PREAMBLE 20

static const TraceFormat *const formats[] = {&format_hoarder, &format_fatrace_json, &format_seer,
                                             &format_strace, &format_fatrace};

static const TraceFormat *find_format(const char *name, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
        if (g_ascii_strcasecmp(formats[i]->name, name) == 0)
            return formats[i];
    fail(error, HOARDER_ERROR_INVALID, _("The format must be one of %s."), TRACE_FORMATS);
    return NULL;
}

gboolean trace_format_exists(const char *name)
{
    return find_format(name, NULL) != NULL;
}

/* Leaves `lines` at the first one that it recognises. */
static const TraceFormat *detect_format(Lines *lines, GError **error)
{
    g_autoptr(GError) unknown = NULL;
    for (guint skipped = 0; skipped <= MAX_PREAMBLE; skipped++) {
        const char *line = lines_peek(lines, unknown == NULL ? error : NULL);
        if (line == NULL)
            break;
        for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
            if (formats[i]->recognises(line))
                return formats[i];
        if (unknown == NULL && coda_recognises(line)) {
            fail(
                &unknown, HOARDER_ERROR_INVALID,
                _("This is a Coda hoard profile, not a trace. “hoarder import” makes pins of it."));
            lines_blame(lines, &unknown);
        } else if (unknown == NULL) {
            fail_value(&unknown,
                       _("“%s” is neither a header with the columns time, op and path, nor a line "
                         "of an strace, fatrace or SEER log."),
                       line);
            lines_blame(lines, &unknown);
        }
        lines_next(lines, NULL);
    }
    if (unknown != NULL) {
        g_propagate_error(error, g_steal_pointer(&unknown));
    } else if (*error == NULL) {
        fail(error, HOARDER_ERROR_INVALID, _("The file is empty."));
        lines_blame(lines, error);
    }
    return NULL;
}

static gboolean parse_lines(const TraceFormat *format, gpointer state, Lines *lines, Sink *sink,
                            GError **error)
{
    for (char *line; (line = lines_next(lines, error)) != NULL;) {
        if (format->parse(state, line, sink, error))
            continue;
        if (!format->is_log || !lines_is_cut(lines) || sink->summary.accesses == 0)
            return lines_blame(lines, error);
        g_clear_error(error);
        sink->summary.is_cut = TRUE;
    }
    return *error == NULL;
}

static gint64 start_of_day(gint64 time_us)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(time_us / G_TIME_SPAN_SECOND);
    gint64 seconds = g_date_time_get_hour(time) * 3600 + g_date_time_get_minute(time) * 60 +
                     g_date_time_get_second(time);
    return MAX(0, g_date_time_to_unix(time) - seconds) * G_TIME_SPAN_SECOND;
}

gboolean trace_read_lines(Lines *lines, const TraceOptions *options, AccessFunc func,
                          gpointer user_data, TraceSummary *summary, GError **error)
{
    Sink sink = {options != NULL ? *options : (TraceOptions){0}, {0}, func, user_data};
    GError *cause = NULL;
    const TraceFormat *format = sink.options.format != NULL
                                    ? find_format(sink.options.format, &cause)
                                    : detect_format(lines, &cause);
    if (format != NULL) {
        if (sink.options.start_us == 0)
            sink.options.start_us = lines_modified_us(lines);
        sink.midnight_us = start_of_day(sink.options.start_us);
        sink.summary.format = format->name;
        sink.allows_jumps = format->is_log;
        g_autofree gpointer state = g_malloc0(format->state_size);
        parse_lines(format, state, lines, &sink, &cause);
        if (format->clear != NULL)
            format->clear(state);
    }
    if (summary != NULL)
        *summary = sink.summary;
    if (cause != NULL)
        g_propagate_error(error, cause);
    return cause == NULL;
}

gboolean trace_read(const char *path, const TraceOptions *options, AccessFunc func,
                    gpointer user_data, TraceSummary *summary, GError **error)
{
    g_autoptr(Lines) lines = lines_open(path, error);
    return lines != NULL && trace_read_lines(lines, options, func, user_data, summary, error);
}
