#include "base/log.h"

#include <stdio.h>

#include "base/path.h"

typedef struct {
    GLogLevelFlags level;
    const char *event;
    const char *location;
    const char *path;
    const Result *result;
} Entry;

static GLogLevelFlags lowest_level(void)
{
    static gsize lowest;
    if (g_once_init_enter(&lowest)) {
        const char *wanted = g_getenv("HOARDER_LOG");
        g_once_init_leave(&lowest, g_strcmp0(wanted, "debug") == 0  ? G_LOG_LEVEL_DEBUG
                                   : g_strcmp0(wanted, "info") == 0 ? G_LOG_LEVEL_INFO
                                                                    : G_LOG_LEVEL_MESSAGE);
    }
    return (GLogLevelFlags)lowest;
}

static gboolean is_shown(GLogLevelFlags level)
{
    return level <= lowest_level();
}

static char *compose(const Entry *entry, const char *text, const char *path)
{
    GString *message = g_string_new(entry->event);
    if (entry->location != NULL)
        g_string_append_printf(message, " [%s]", entry->location);
    g_string_append_printf(message, ": %s", text);
    if (entry->result != NULL)
        g_string_append_printf(message, ": %s", result_name(*entry->result));
    if (entry->result != NULL && result_is_failure(*entry->result))
        g_string_append_printf(message, " (%s)", g_strerror(entry->result->number));
    if (path != NULL)
        g_string_append_printf(message, ": %s", path);
    return g_string_free(message, FALSE);
}

static void write_entry(const Entry *entry, const char *text)
{
    gboolean shows_path = entry->path != NULL && is_shown(G_LOG_LEVEL_DEBUG);
    g_autofree char *path = shows_path ? path_display(entry->path) : NULL;
    g_autofree char *message = compose(entry, text, path);
    const char *priority = shows_path ? "7" : entry->level == G_LOG_LEVEL_INFO ? "6" : "5";
    const char *values[][2] = {
        {"MESSAGE", message},
        {"PRIORITY", priority},
        {"GLIB_DOMAIN", G_LOG_DOMAIN},
        {"HOARDER_EVENT", entry->event},
        {"HOARDER_LOCATION", entry->location},
        {"HOARDER_RESULT", entry->result != NULL ? result_name(*entry->result) : NULL},
        {"HOARDER_PATH", path},
    };
    GLogField fields[G_N_ELEMENTS(values)];
    gsize count = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(values); i++) {
        if (values[i][1] != NULL)
            fields[count++] = (GLogField){values[i][0], values[i][1], -1};
    }
    /* As a message, since GLib would drop the lower levels, or print them to standard output. */
    g_log_structured_array(G_LOG_LEVEL_MESSAGE, fields, count);
}

G_GNUC_PRINTF(2, 0)
static void write_formatted(const Entry *entry, const char *format, va_list arguments)
{
    if (!is_shown(entry->level))
        return;
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    write_entry(entry, text);
}

void log_event(const char *event, const char *location, const char *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_formatted(&(Entry){G_LOG_LEVEL_MESSAGE, event, location, path}, format, arguments);
    va_end(arguments);
}

void log_detail(const char *event, const char *location, const char *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_formatted(&(Entry){G_LOG_LEVEL_INFO, event, location, path}, format, arguments);
    va_end(arguments);
}

void log_operation(const char *name, const char *location, const char *path, Result result,
                   GTimeSpan duration)
{
    if (!is_shown(G_LOG_LEVEL_INFO))
        return;
    g_autofree char *text =
        g_strdup_printf("%s, %" G_GINT64_FORMAT " ms", name, duration / G_TIME_SPAN_MILLISECOND);
    write_entry(&(Entry){G_LOG_LEVEL_INFO, "source-operation", location, path, &result}, text);
}

gboolean log_failure(const char *work, Result result)
{
    if (result_is_failure(result))
        write_entry(&(Entry){G_LOG_LEVEL_MESSAGE, "failure", .result = &result}, work);
    return result_is_ok(result);
}

gboolean log_local_failure(const char *work, Result result)
{
    return result.side == SIDE_LOCAL ? log_failure(work, result) : result_is_ok(result);
}
