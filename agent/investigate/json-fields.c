#include "config.h"

#include "investigate/json-fields.h"

#include <glib/gi18n.h>

#include "base/error.h"

#define DEPTH_MOST 64

static gboolean is_too_deep(const char *text)
{
    int depth = 0;
    char quote = '\0'; /* json-glib also takes single quotes */
    for (; *text != '\0' && depth <= DEPTH_MOST; text++) {
        if (quote == '"' && text[0] == '\\' && text[1] != '\0')
            text++;
        else if (quote != '\0' ? *text == quote : *text == '"' || *text == '\'')
            quote = quote != '\0' ? '\0' : *text;
        else if (quote == '\0' && (*text == '[' || *text == '{'))
            depth++;
        else if (quote == '\0' && (*text == ']' || *text == '}') && depth > 0)
            depth--;
    }
    return depth > DEPTH_MOST;
}

JsonNode *json_parse_text(const char *text, GError **error)
{
    if (is_too_deep(text)) {
        fail(error, HOARDER_ERROR_INVALID, _("It is nested more than %d deep"), DEPTH_MOST);
        return NULL;
    }
    g_autoptr(JsonParser) parser = json_parser_new();
    if (!json_parser_load_from_data(parser, text, -1, error))
        return NULL;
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
