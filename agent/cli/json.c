#include "cli/json.h"

#include <math.h>

#define SURROGATE_ESCAPE_BASE 0xdc00

static void append_value(GString *json, GVariant *value);

static void append_string(GString *json, const char *text)
{
    g_string_append_c(json, '"');
    while (*text != '\0') {
        gunichar character = g_utf8_get_char_validated(text, -1);
        if (!g_unichar_validate(character)) {
            g_string_append_printf(json, "\\u%04x", SURROGATE_ESCAPE_BASE + (guchar)*text++);
            continue;
        }
        if (character == '"' || character == '\\')
            g_string_append_printf(json, "\\%c", (char)character);
        else if (g_unichar_iscntrl(character))
            g_string_append_printf(json, "\\u%04x", character);
        else
            g_string_append_unichar(json, character);
        text = g_utf8_next_char(text);
    }
    g_string_append_c(json, '"');
}

static void append_double(GString *json, double number)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append(json,
                    isfinite(number) ? g_ascii_dtostr(digits, sizeof digits, number) : "null");
}

static void append_children(GString *json, GVariant *container, const char *separator)
{
    for (gsize i = 0; i < g_variant_n_children(container); i++) {
        g_autoptr(GVariant) child = g_variant_get_child_value(container, i);
        if (i > 0)
            g_string_append(json, separator);
        append_value(json, child);
    }
}

static void append_container(GString *json, GVariant *value)
{
    if (g_variant_is_of_type(value, G_VARIANT_TYPE("{s*}"))) {
        append_children(json, value, ": ");
    } else if (g_variant_is_of_type(value, G_VARIANT_TYPE_VARIANT) ||
               g_variant_is_of_type(value, G_VARIANT_TYPE_MAYBE)) {
        if (g_variant_n_children(value) == 0)
            g_string_append(json, "null");
        append_children(json, value, "");
    } else {
        gboolean is_object = g_variant_is_of_type(value, G_VARIANT_TYPE("a{s*}"));
        g_string_append_c(json, is_object ? '{' : '[');
        append_children(json, value, ", ");
        g_string_append_c(json, is_object ? '}' : ']');
    }
}

static void append_value(GString *json, GVariant *value)
{
    if (g_variant_is_of_type(value, G_VARIANT_TYPE_BYTESTRING)) {
        append_string(json, g_variant_get_bytestring(value));
        return;
    }
    if (g_variant_is_container(value)) {
        append_container(json, value);
        return;
    }
    switch (g_variant_classify(value)) {
    case G_VARIANT_CLASS_STRING:
    case G_VARIANT_CLASS_OBJECT_PATH:
    case G_VARIANT_CLASS_SIGNATURE:
        append_string(json, g_variant_get_string(value, NULL));
        break;
    case G_VARIANT_CLASS_DOUBLE:
        append_double(json, g_variant_get_double(value));
        break;
    case G_VARIANT_CLASS_BYTE:
        g_string_append_printf(json, "%u", g_variant_get_byte(value));
        break;
    default:
        /* GVariant spells booleans and integers as JSON does. */
        g_variant_print_string(value, json, FALSE);
    }
}

char *json_from_variant(GVariant *value)
{
    GString *json = g_string_new(NULL);
    append_value(json, value);
    return g_string_free(json, FALSE);
}
