/* The output of strace, with or without -f, -o, -t, -tt, -ttt, -r, -T, -y, -Y and -x. */
#include "config.h"

#include <glib/gi18n.h>
#include <string.h>

#include "lab/traces/calls.h"
#include "lab/traces/format.h"
#include "lab/traces/lines.h"

#define UNFINISHED " <unfinished ...>"
#define MAX_UNFINISHED 4096

typedef struct {
    Tracee tracee;
    GHashTable *unfinished; /* pid → the start of its call */
    GHashTable *forking;    /* those pids whose call is a fork, and whose child is yet to show */
    GHashTable *adopted;    /* children that showed before their fork returned */
    char *interrupted;      /* the start of a line that strace's own message broke into */
    int first_pid;          /* whom lines without a pid are about */
    gboolean is_in_summary;
} Strace;

typedef struct {
    int pid; /* 0 if the line has none */
    Stamp stamp;
    const char *body;
} Prefix;

static void skip_to_word(const char **text)
{
    *text += strspn(*text, " \t");
}

static void skip_bracketed(const char **text, char open, char close)
{
    const char *end = **text == open ? strchr(*text, close) : NULL;
    if (end != NULL)
        *text = end + 1;
}

static Prefix read_prefix(const char *line)
{
    Prefix prefix = {0};
    const char *next = line;
    gboolean is_bracketed = scan_word(&next, "[pid");
    skip_to_word(&next);
    gint64 pid = 0;
    if (scan_number(&next, PID_LIMIT, &pid) && *next != '\0' && strchr(" \t]<", *next) != NULL) {
        prefix.pid = (int)pid;
        skip_bracketed(&next, '<', '>');
        line = next + (is_bracketed && *next == ']');
    }
    skip_to_word(&line);
    scan_stamp(&line, &prefix.stamp);
    skip_to_word(&line);
    /* What -r beside -t, -n and -i add. */
    for (const char *pair = "()[][]"; *pair != '\0'; pair += 2) {
        skip_bracketed(&line, pair[0], pair[1]);
        skip_to_word(&line);
    }
    prefix.body = line;
    return prefix;
}

static gboolean recognises(const char *line)
{
    const char *body = read_prefix(line).body;
    if (g_str_has_prefix(body, "strace: Process ") || g_str_has_prefix(body, "+++ exited"))
        return TRUE;
    /* Not fatrace's "program(pid): types path". */
    const char *end = strchr(body, ')');
    return call_is_at(body) && (strstr(body, " = ") != NULL || strstr(body, UNFINISHED) != NULL) &&
           (end == NULL || (end[1] != ':' && !g_str_has_prefix(end, ") [")));
}

/* A new pid is a child whose fork has yet to return, or else the first process, named at last. */
static gboolean meet(Strace *strace, const Prefix *prefix, gint64 time_us, Sink *sink,
                     GError **error)
{
    GHashTableIter parents;
    gpointer parent = NULL;
    g_hash_table_iter_init(&parents, strace->forking);
    if (!g_str_has_prefix(prefix->body, "<... ") &&
        g_hash_table_iter_next(&parents, &parent, NULL)) {
        g_hash_table_iter_remove(&parents);
        if (g_hash_table_size(strace->adopted) < MAX_UNFINISHED)
            g_hash_table_add(strace->adopted, GINT_TO_POINTER(prefix->pid));
        return tracee_fork(&strace->tracee, GPOINTER_TO_INT(parent), prefix->pid,
                           g_hash_table_lookup(strace->unfinished, parent), time_us, sink, error);
    }
    if (tracee_knows(&strace->tracee, 0)) {
        gpointer start = NULL;
        strace->first_pid = prefix->pid;
        tracee_name_first(&strace->tracee, prefix->pid);
        g_hash_table_remove(strace->forking, NULL);
        if (g_hash_table_steal_extended(strace->unfinished, NULL, NULL, &start))
            g_hash_table_insert(strace->unfinished, GINT_TO_POINTER(prefix->pid), start);
    }
    return TRUE;
}

static void drop_unfinished(Strace *strace, int pid)
{
    g_hash_table_remove(strace->forking, GINT_TO_POINTER(pid));
    g_hash_table_remove(strace->unfinished, GINT_TO_POINTER(pid));
}

static gboolean put_aside(Strace *strace, int pid, const char *body, GError **error)
{
    drop_unfinished(strace, pid);
    if (g_hash_table_size(strace->unfinished) >= MAX_UNFINISHED)
        return fail(error, HOARDER_ERROR_INVALID, _("At most %d calls may be unfinished at once."),
                    MAX_UNFINISHED);
    g_hash_table_insert(strace->unfinished, GINT_TO_POINTER(pid),
                        g_strndup(body, strlen(body) - strlen(UNFINISHED)));
    if (call_is_fork(body))
        g_hash_table_add(strace->forking, GINT_TO_POINTER(pid));
    return TRUE;
}

/* The whole call. NULL if its start came before the log's. */
static char *take_call(Strace *strace, int pid, const char *body)
{
    const char *rest = g_str_has_prefix(body, "<... ") ? strstr(body, "resumed>") : NULL;
    if (rest == NULL)
        return g_strdup(body);
    const char *start = g_hash_table_lookup(strace->unfinished, GINT_TO_POINTER(pid));
    char *text = start != NULL ? g_strconcat(start, strchr(rest, '>') + 1, NULL) : NULL;
    drop_unfinished(strace, pid);
    return text;
}

static gboolean read_call(Strace *strace, int pid, const char *body, gint64 time_us, Sink *sink,
                          GError **error)
{
    g_autofree char *text = take_call(strace, pid, body);
    if (text == NULL)
        return TRUE;
    g_autofree char *fork = call_is_fork(text) ? g_strdup(text) : NULL;
    Call call = {time_us};
    if (!call_parse(text, &call, error))
        return FALSE;
    if (*call.result_note == '\0' && call.result < 0)
        return fail_value(error, _("The call to “%s” is cut short."), call.name);
    if (fork == NULL)
        return tracee_call(&strace->tracee, pid, NULL, &call, sink, error);
    return call.result <= 0 || g_hash_table_remove(strace->adopted, GINT_TO_POINTER(call.result)) ||
           tracee_fork(&strace->tracee, pid, (int)call.result, fork, time_us, sink, error);
}

static gboolean read_line(Strace *strace, const char *line, Sink *sink, GError **error)
{
    Prefix prefix = read_prefix(line);
    const char *body = prefix.body;
    gint64 time_us = sink_time(sink, prefix.stamp);
    if (prefix.pid != 0 && !tracee_knows(&strace->tracee, prefix.pid) &&
        !meet(strace, &prefix, time_us, sink, error))
        return FALSE;
    int pid = prefix.pid != 0 ? prefix.pid : strace->first_pid;
    if (g_str_has_prefix(body, "+++ ")) {
        drop_unfinished(strace, pid);
        return tracee_exit(&strace->tracee, pid, time_us, sink, error);
    }
    if (g_str_has_prefix(body, "--- ") || g_str_has_suffix(body, "<detached ...>") ||
        strstr(body, " <pid changed to ") != NULL)
        return TRUE;
    if (g_str_has_suffix(body, UNFINISHED))
        return put_aside(strace, pid, body, error);
    if (!call_is_at(body) && !g_str_has_prefix(body, "<... "))
        return fail_value(error,
                          _("“%s” is not a line of strace. Record with “strace -o FILE”, which "
                            "keeps the program's own output out."),
                          line);
    return read_call(strace, pid, body, time_us, sink, error);
}

static gboolean parse(gpointer state, char *line, Sink *sink, GError **error)
{
    Strace *strace = state;
    if (strace->unfinished == NULL) {
        strace->unfinished = g_hash_table_new_full(NULL, NULL, NULL, g_free);
        strace->forking = g_hash_table_new(NULL, NULL);
        strace->adopted = g_hash_table_new(NULL, NULL);
    }
    /* The table of -C, the stacks of -k, the dumps of -e read, and notes of a change of mode. */
    strace->is_in_summary |= g_str_has_prefix(line, "% time");
    if (strace->is_in_summary || strchr(">|", *line) != NULL || strstr(line, "[ Process PID="))
        return TRUE;

    g_strchomp(line);
    g_autofree char *start = g_steal_pointer(&strace->interrupted);
    g_autofree char *whole =
        start != NULL ? g_strconcat(start, *line == '<' ? " " : "", line, NULL) : NULL;
    if (whole != NULL)
        line = whole;
    const char *message = g_strrstr(line, "strace: ");
    if (message != line && (message == NULL || !g_str_has_suffix(line, "tached")))
        return read_line(strace, line, sink, error);
    if (message != line && message - line < LINES_MAX_LENGTH)
        strace->interrupted = g_strndup(line, message - line);
    return TRUE;
}

static void clear(gpointer state)
{
    Strace *strace = state;
    tracee_clear(&strace->tracee);
    g_clear_pointer(&strace->unfinished, g_hash_table_unref);
    g_clear_pointer(&strace->forking, g_hash_table_unref);
    g_clear_pointer(&strace->adopted, g_hash_table_unref);
    g_free(strace->interrupted);
}

const TraceFormat format_strace = {"strace", TRUE, recognises, sizeof(Strace), parse, clear};
