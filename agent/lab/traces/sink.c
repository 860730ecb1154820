#include "config.h"

#include "lab/traces/sink.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"

#define LAST_SECOND G_GINT64_CONSTANT(32503680000) /* the year 3000 */
#define JITTER G_TIME_SPAN_MINUTE
#define LONGEST_GAP (365 * G_TIME_SPAN_DAY)
#define QUOTED_BYTES 60

static gboolean check_path(const char *path, GError **error)
{
    if (path == NULL)
        return TRUE;
    if (path[0] != '/')
        return fail_value(error, _("The path “%s” does not start with a slash."), path);
    return strlen(path) <= TRACE_MAX_PATH ||
           fail(error, HOARDER_ERROR_INVALID, _("A path may be at most %d bytes long."),
                TRACE_MAX_PATH);
}

gboolean sink_put(Sink *sink, Access *access, GError **error)
{
    TraceSummary *summary = &sink->summary;
    if (!check_path(access->path, error) || !check_path(access->target, error))
        return FALSE;
    if (access->time_us < 0 || access->time_us / G_TIME_SPAN_SECOND > LAST_SECOND)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("The time is not between the years 1970 and 3000. Give it in seconds."));
    if (!sink->allows_jumps && access->time_us < summary->last_us - JITTER)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("This row is earlier than the one before it. Sort the rows by time."));
    summary->last_us = access->time_us = MAX(access->time_us, summary->last_us);
    if (summary->accesses++ == 0)
        summary->first_us = access->time_us;
    sink->func(access, sink->user_data);
    return TRUE;
}

gboolean scan_number(const char **text, gint64 most, gint64 *number)
{
    const char *next = *text;
    gint64 value = 0;
    for (; g_ascii_isdigit(*next); next++) {
        int digit = *next - '0';
        if (digit > most || value > (most - digit) / 10)
            return FALSE;
        value = value * 10 + digit;
    }
    if (next == *text)
        return FALSE;
    *text = next;
    *number = value;
    return TRUE;
}

gboolean scan_seconds(const char **text, gint64 *time_us)
{
    gint64 seconds = 0;
    if (!scan_number(text, G_MAXINT64 / G_TIME_SPAN_SECOND - 1, &seconds))
        return FALSE;
    *time_us = seconds * G_TIME_SPAN_SECOND;
    if ((**text == '.' || **text == ',') && g_ascii_isdigit((*text)[1])) {
        gint64 unit = G_TIME_SPAN_SECOND;
        for ((*text)++; g_ascii_isdigit(**text); (*text)++) {
            unit /= 10;
            *time_us += (**text - '0') * unit;
        }
    }
    return TRUE;
}

gboolean scan_stamp(const char **text, Stamp *stamp)
{
    const char *next = *text;
    Stamp found = {STAMP_CLOCK};
    gint64 hours = 0;
    gint64 minutes = 0;
    if (!(scan_number(&next, 23, &hours) && scan_word(&next, ":") &&
          scan_number(&next, 59, &minutes) && scan_word(&next, ":"))) {
        next = *text;
        found.kind = STAMP_SECONDS;
    }
    if (!scan_seconds(&next, &found.us) || strchr(" \t", *next) == NULL)
        return FALSE;
    if (found.kind == STAMP_CLOCK) {
        if (found.us > G_TIME_SPAN_MINUTE + G_TIME_SPAN_SECOND)
            return FALSE;
        found.us += hours * G_TIME_SPAN_HOUR + minutes * G_TIME_SPAN_MINUTE;
    }
    *text = next;
    *stamp = found;
    return TRUE;
}

gint64 sink_time(Sink *sink, Stamp stamp)
{
    if (stamp.kind == STAMP_SECONDS && stamp.us > LONGEST_GAP)
        return stamp.us;
    sink->summary.is_undated = TRUE;
    if (stamp.kind == STAMP_CLOCK) {
        /* A smaller step back is the end of summer time, or lines out of order. */
        if (stamp.us < sink->clock_us - 2 * G_TIME_SPAN_HOUR)
            sink->midnight_us = MIN(sink->midnight_us + G_TIME_SPAN_DAY, G_MAXINT64 / 2);
        sink->clock_us = stamp.us;
        return sink->midnight_us + stamp.us;
    }
    /* A few seconds are the gap since the line before, as with strace -r. */
    sink->clock_us += stamp.kind == STAMP_SECONDS ? stamp.us : G_TIME_SPAN_MILLISECOND;
    sink->clock_us = MIN(sink->clock_us, G_MAXINT64 / 2);
    return sink->options.start_us + sink->clock_us;
}

gboolean scan_word(const char **text, const char *word)
{
    gsize length = strlen(word);
    if (strncmp(*text, word, length) != 0)
        return FALSE;
    *text += length;
    return TRUE;
}

char *quote_value(const char *value)
{
    g_autofree char *start = g_strndup(value, QUOTED_BYTES);
    g_autofree char *shown = path_display(start);
    return g_strconcat(shown, strlen(value) > QUOTED_BYTES ? "…" : "", NULL);
}
