/* The output of fatrace, as text and as JSON lines. */
#include "config.h"

#include <glib/gi18n.h>
#include <json-glib/json-glib.h>
#include <string.h>

#include "lab/traces/format.h"

#define TYPES "RCWO+D<>"
#define MAX_BRACKETS 256

typedef struct {
    Stamp stamp;
    gint64 pid;
    char *program;
    char *types;
    char *path; /* NULL or anything else where fatrace could not tell */
} Event;

static void event_clear(Event *event)
{
    g_free(event->program);
    g_free(event->types);
    g_free(event->path);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Event, event_clear)

/*
 * Reads and writes say nothing that the open did not. Creations, deletions and moves name only the
 * folder. Until the log shows a close, an open has no lifetime.
 */
static gboolean put_event(gboolean *has_closes, const Event *event, Sink *sink, GError **error)
{
    gint64 time_us = sink_time(sink, event->stamp);
    gboolean opens = strchr(event->types, 'O') != NULL;
    gboolean closes = strchr(event->types, 'C') != NULL;
    *has_closes |= closes;
    if (!opens && !closes)
        return TRUE;
    if (event->path == NULL || *event->path != '/' || g_str_has_suffix(event->path, " (deleted)"))
        return TRUE;
    Access access = {time_us, ACCESS_USE, .pid = (int)event->pid, .size = ACCESS_SIZE_UNKNOWN,
                     .path = event->path};
    if (opens != closes && *has_closes)
        access.op = opens ? ACCESS_OPEN : ACCESS_CLOSE;
    if (closes && strchr(event->types, 'W') != NULL)
        access.flags = ACCESS_FLAG_WRITTEN;
    if (g_strcmp0(event->program, "unknown") != 0)
        access.program = event->program;
    return sink_put(sink, &access, error);
}

/* "(pid) [uid:gid]: TYPES ", which leaves `*text` at the path. */
static gboolean scan_middle(const char **text, Event *event)
{
    if (!scan_word(text, "(") || !scan_number(text, G_MAXINT, &event->pid) || !scan_word(text, ")"))
        return FALSE;
    if (scan_word(text, " [")) {
        *text += strspn(*text, DIGITS ":");
        scan_word(text, "]");
    }
    gsize length = scan_word(text, ": ") ? strspn(*text, TYPES) : 0;
    if (length == 0 || ((*text)[length] != ' ' && (*text)[length] != '\t'))
        return FALSE;
    event->types = g_strndup(*text, length);
    *text += length + strspn(*text + length, " \t");
    return TRUE;
}

static gboolean read_text(const char *line, Event *event)
{
    scan_stamp(&line, &event->stamp);
    line += strspn(line, " \t");
    /* The program's name may hold brackets. */
    for (const char *bracket = line; (bracket = strchr(bracket, '(')) != NULL; bracket++) {
        const char *path = bracket;
        if (!scan_middle(&path, event))
            continue;
        event->path = g_strdup(path);
        char *parents = strstr(event->path, ", parents=(pid=");
        if (parents != NULL)
            *parents = '\0';
        char *executable = g_strrstr(event->path, " exe=/");
        if (executable != NULL)
            *executable = '\0';
        event->program = executable != NULL ? g_strdup(executable + strlen(" exe="))
                                            : g_strndup(line, bracket - line);
        return TRUE;
    }
    return FALSE;
}

static gboolean recognises_text(const char *line)
{
    g_auto(Event) event = {0};
    return read_text(line, &event);
}

static gboolean parse_text(gpointer state, char *line, Sink *sink, GError **error)
{
    g_auto(Event) event = {0};
    if (!read_text(g_strchomp(line), &event))
        return fail_value(error, _("“%s” is not a line of fatrace."), line);
    return put_event(state, &event, sink, error);
}

static JsonNode *member_of_type(JsonObject *object, const char *key, GType type)
{
    JsonNode *node = json_object_get_member(object, key);
    return node != NULL && json_node_get_value_type(node) == type ? node : NULL;
}

/* A name that is not plain UTF-8 comes as KEY_raw, an array of bytes. */
static char *member_name(JsonObject *object, const char *key)
{
    JsonNode *node = member_of_type(object, key, G_TYPE_STRING);
    if (node != NULL)
        return json_node_dup_string(node);
    g_autofree char *raw_key = g_strconcat(key, "_raw", NULL);
    node = member_of_type(object, raw_key, JSON_TYPE_ARRAY);
    if (node == NULL)
        return NULL;
    JsonArray *bytes = json_node_get_array(node);
    char *name = g_malloc0(json_array_get_length(bytes) + 1);
    for (guint i = 0; i < json_array_get_length(bytes); i++) {
        JsonNode *byte = json_array_get_element(bytes, i);
        name[i] = (char)(JSON_NODE_HOLDS_VALUE(byte) ? json_node_get_int(byte) : 0);
    }
    return name;
}

static gboolean read_timestamp(JsonNode *node, Stamp *stamp)
{
    if (node == NULL)
        return TRUE;
    if (!JSON_NODE_HOLDS_VALUE(node))
        return FALSE;
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    const char *text = json_node_get_string(node);
    if (text == NULL)
        text = g_ascii_formatd(number, sizeof number, "%.6f", json_node_get_double(node));
    return scan_stamp(&text, stamp);
}

/* json-glib recurses without a limit. */
static gboolean is_shallow(const char *line)
{
    guint brackets = 0;
    for (; (line = strpbrk(line, "[{")) != NULL; line++)
        brackets++;
    return brackets <= MAX_BRACKETS;
}

static gboolean read_json(const char *line, Event *event)
{
    g_autoptr(JsonParser) parser = json_parser_new_immutable();
    if (*line != '{' || !is_shallow(line) || !json_parser_load_from_data(parser, line, -1, NULL))
        return FALSE;
    JsonNode *root = json_parser_get_root(parser);
    if (root == NULL || !JSON_NODE_HOLDS_OBJECT(root))
        return FALSE;
    JsonObject *object = json_node_get_object(root);
    JsonNode *pid = member_of_type(object, "pid", G_TYPE_INT64);
    event->pid = pid != NULL ? json_node_get_int(pid) : -1;
    event->types = member_name(object, "types");
    event->path = member_name(object, "path");
    event->program = member_name(object, "exe");
    if (event->program == NULL)
        event->program = member_name(object, "comm");
    return event->types != NULL && event->pid >= 0 && event->pid <= G_MAXINT &&
           read_timestamp(json_object_get_member(object, "timestamp"), &event->stamp);
}

static gboolean recognises_json(const char *line)
{
    return *line == '{' && strstr(line, "\"types\"") != NULL;
}

static gboolean parse_json(gpointer state, char *line, Sink *sink, GError **error)
{
    g_auto(Event) event = {0};
    if (!read_json(line, &event))
        return fail_value(error, _("“%s” is not one JSON object with fatrace's pid and types."),
                          line);
    return put_event(state, &event, sink, error);
}

const TraceFormat format_fatrace = {"fatrace", TRUE, recognises_text, sizeof(gboolean), parse_text};
const TraceFormat format_fatrace_json = {"fatrace-json", TRUE, recognises_json, sizeof(gboolean),
                                         parse_json};
