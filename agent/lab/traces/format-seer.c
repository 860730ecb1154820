/* SEER's logs: OFFSET UID uid PID pid PROGRAM A|B TIME call(arguments) = result */
#include "config.h"

#include <glib/gi18n.h>
#include <string.h>

#include "lab/traces/calls.h"
#include "lab/traces/format.h"

typedef struct {
    gint64 pid;
    const char *program;
    gsize program_length;
    gboolean is_before; /* logged before the call, as those are that never return */
    gint64 time_us;
    const char *call;
} Record;

static gboolean scan_blanks(const char **text)
{
    gsize length = strspn(*text, " \t");
    *text += length;
    return length > 0;
}

static gboolean scan_field(const char **text, const char *label, gint64 most, gint64 *number)
{
    return scan_word(text, label) && scan_blanks(text) && scan_number(text, most, number) &&
           scan_blanks(text);
}

static gboolean scan_tail(const char *text, Record *record)
{
    if (!scan_blanks(&text))
        return FALSE;
    record->is_before = scan_word(&text, "B");
    if (!record->is_before && !scan_word(&text, "A"))
        return FALSE;
    if (!scan_blanks(&text) || !scan_seconds(&text, &record->time_us) || !scan_blanks(&text))
        return FALSE;
    record->call = text;
    return TRUE;
}

static gboolean read_record(const char *line, Record *record)
{
    gint64 uid = 0;
    line += strspn(line, DIGITS " \t");
    if (!scan_field(&line, "UID", G_MAXUINT32, &uid) ||
        !scan_field(&line, "PID", G_MAXINT, &record->pid))
        return FALSE;
    /* The program's name may hold spaces. */
    record->program = line;
    for (gsize length = 1; length <= TRACE_MAX_PATH && line[length - 1] != '\0'; length++) {
        record->program_length = length;
        if (scan_tail(line + length, record))
            return TRUE;
    }
    return FALSE;
}

static gboolean recognises(const char *line)
{
    Record record;
    return read_record(line, &record);
}

static gboolean parse(gpointer state, char *line, Sink *sink, GError **error)
{
    Record record;
    if (!read_record(line, &record))
        return fail_value(error, _("“%s” is not a line of a SEER log."), line);
    int pid = (int)record.pid;
    Call call = {record.time_us};
    if (!call_parse(line + (record.call - line), &call, error))
        return FALSE;
    if (g_str_equal(call.name, "exit"))
        return tracee_exit(state, pid, call.time_us, sink, error);
    if (call_is_fork(call.name))
        return call.result <= 0 ||
               tracee_fork(state, pid, (int)call.result, call.name, call.time_us, sink, error);
    if (record.is_before && g_str_equal(call.name, "execve"))
        call.result = 0;
    else if (!record.is_before && call.result < 0 && *call.result_note == '\0')
        return fail_value(error, _("The call to “%s” is cut short."), call.name);

    const char *size = call.arguments[2];
    if (g_str_equal(call.name, "open"))
        scan_number(&size, TRACE_MAX_SIZE, &call.size);
    g_autofree char *program = g_strndup(record.program, record.program_length);
    return tracee_call(state, pid, g_str_equal(program, "??") ? NULL : program, &call, sink, error);
}

static void clear(gpointer state)
{
    tracee_clear(state);
}

const TraceFormat format_seer = {"seer", TRUE, recognises, sizeof(Tracee), parse, clear};
