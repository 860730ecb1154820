#include "config.h"

#include "investigate/json-fields.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"

#define DEPTH_MOST 64
#define ESCAPE_LENGTH 6
#define SURROGATE_MASK 0xfc00
#define HIGH_SURROGATE 0xd800
#define LOW_SURROGATE 0xdc00

/* How json-glib starts a message about text that came from no file. */
#define NAMELESS "<data>:"

/* The UTF-16 unit of the \uXXXX at `text`, or -1. */
static int escaped_unit(const char *text)
{
    if (text[0] != '\\' || text[1] != 'u')
        return -1;
    int unit = 0;
    for (int i = 2; i < ESCAPE_LENGTH && unit >= 0; i++)
        unit = g_ascii_isxdigit(text[i]) ? unit * 16 + g_ascii_xdigit_value(text[i]) : -1;
    return unit;
}

/* Returns the escape's last character. Python writes half a surrogate pair for a stray byte. */
static char *mend_escape(char *escape)
{
    static const char replacement[] = {'\\', 'u', 'f', 'f', 'f', 'd'};
    int unit = escaped_unit(escape);
    if (unit < 0) {
        if (escape[1] == 'u')
            escape[1] = '\\';
        return escape + (escape[1] != '\0');
    }
    if ((unit & SURROGATE_MASK) == HIGH_SURROGATE &&
        (escaped_unit(escape + ESCAPE_LENGTH) & SURROGATE_MASK) == LOW_SURROGATE)
        escape += ESCAPE_LENGTH;
    else if ((unit & SURROGATE_MASK) == HIGH_SURROGATE || (unit & SURROGATE_MASK) == LOW_SURROGATE)
        memcpy(escape, replacement, sizeof replacement);
    return escape + ESCAPE_LENGTH - 1;
}

/* json-glib recurses without limit. Its comments and single quotes would mislead the count. */
static gboolean make_safe(char *text, GError **error)
{
    int depth = 0;
    gboolean is_quoted = FALSE;
    for (; *text != '\0'; text++) {
        if (*text == '"')
            is_quoted = !is_quoted;
        else if (is_quoted)
            text = *text == '\\' ? mend_escape(text) : text;
        else if (strchr("/#'", *text) != NULL)
            return fail(error, HOARDER_ERROR_INVALID,
                        _("JSON has neither comments nor single quotes"));
        else if ((*text == '[' || *text == '{') && ++depth > DEPTH_MOST)
            return fail(error, HOARDER_ERROR_INVALID, _("It is nested more than %d deep"),
                        DEPTH_MOST);
        else if ((*text == ']' || *text == '}') && depth > 0)
            depth--;
    }
    return TRUE;
}

JsonNode *json_parse_text(const char *given, GError **error)
{
    g_autofree char *text = g_strdup(given);
    if (!make_safe(text, error))
        return NULL;
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GError) cause = NULL;
    if (!json_parser_load_from_data(parser, text, -1, &cause)) {
        if (g_str_has_prefix(cause->message, NAMELESS))
            /* Translators: followed by LINE:COLUMN: and a cause. */
            fail(error, HOARDER_ERROR_INVALID, _("At line %s"), cause->message + strlen(NAMELESS));
        else
            g_propagate_error(error, g_steal_pointer(&cause));
        return NULL;
    }
    JsonNode *root = json_parser_get_root(parser);
    if (root == NULL)
        fail(error, HOARDER_ERROR_INVALID, _("It is empty"));
    return root != NULL ? json_node_copy(root) : NULL;
}

JsonNode *json_field(JsonNode *object, const char *name)
{
    return JSON_NODE_HOLDS_OBJECT(object)
               ? json_object_get_member(json_node_get_object(object), name)
               : NULL;
}

static const char *string_of(JsonNode *node)
{
    return node != NULL && JSON_NODE_HOLDS_VALUE(node) ? json_node_get_string(node) : NULL;
}

const char *json_field_string(JsonNode *object, const char *name)
{
    return string_of(json_field(object, name));
}

GStrv json_field_strings(JsonNode *object, const char *name)
{
    JsonNode *field = json_field(object, name);
    if (field == NULL || !JSON_NODE_HOLDS_ARRAY(field))
        return NULL;
    JsonArray *array = json_node_get_array(field);
    g_autoptr(GStrvBuilder) strings = g_strv_builder_new();
    for (guint i = 0; i < json_array_get_length(array); i++) {
        const char *string = string_of(json_array_get_element(array, i));
        if (string == NULL)
            return NULL;
        g_strv_builder_add(strings, string);
    }
    return g_strv_builder_end(strings);
}

gboolean json_field_number(JsonNode *object, const char *name, double least, double most,
                           double *number)
{
    JsonNode *field = json_field(object, name);
    if (field == NULL)
        return TRUE;
    GType type = json_node_get_value_type(field);
    if (type != G_TYPE_INT64 && type != G_TYPE_DOUBLE)
        return FALSE;
    *number = json_node_get_double(field);
    return *number >= least && *number <= most;
}
