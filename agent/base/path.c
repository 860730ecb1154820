#include "base/path.h"

#include <limits.h>
#include <string.h>

#define LONGEST_EXTENSION 16

const char *path_below(const char *path, const char *folder)
{
    gsize length = strlen(folder);
    if (strncmp(path, folder, length) != 0)
        return NULL;
    if (path[length] == '\0' || length == 0 || folder[length - 1] == '/')
        return path + length;
    return path[length] == '/' ? path + length + 1 : NULL;
}

gboolean path_overlaps(const char *first, const char *second)
{
    return path_below(first, second) != NULL || path_below(second, first) != NULL;
}

char *path_join(const char *folder, const char *below)
{
    gboolean needs_slash = *folder != '\0' && *below != '\0' && !g_str_has_suffix(folder, "/");
    return g_strconcat(folder, needs_slash ? "/" : "", below, NULL);
}

static gboolean is_safe_to_show(gunichar character)
{
    gboolean reorders_text = (character >= 0x202a && character <= 0x202e) ||
                             (character >= 0x2066 && character <= 0x2069);
    return g_unichar_validate(character) && !g_unichar_iscntrl(character) && !reorders_text;
}

char *path_display(const char *path)
{
    GString *text = g_string_new(NULL);
    while (*path != '\0') {
        gunichar character = g_utf8_get_char_validated(path, -1);
        if (is_safe_to_show(character)) {
            g_string_append_unichar(text, character);
            path = g_utf8_next_char(path);
        } else {
            g_string_append_printf(text, "\\x%02x", (guchar)*path++);
        }
    }
    return g_string_free(text, FALSE);
}

char *path_name_with_note(const char *name, const char *note)
{
    const char *dot = strrchr(name, '.');
    const char *extension =
        dot != NULL && dot != name && strlen(dot) <= LONGEST_EXTENSION ? dot : "";
    g_autofree char *tail = g_strdup_printf(" (%s)%s", note, extension);
    gsize whole = strlen(name) - strlen(extension);
    gsize length = MIN(whole, NAME_MAX - MIN(strlen(tail), NAME_MAX));
    while (length < whole && length > 0 && (name[length] & 0xc0) == 0x80)
        length--;
    return g_strdup_printf("%.*s%s", (int)length, name, tail);
}
