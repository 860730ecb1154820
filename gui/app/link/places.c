#include "app/link/places.h"

#include <string.h>

#include "app/link/record.h"

#define REPLACEMENT_CHARACTER 0xfffd
#define ZERO_WIDTH_NON_JOINER 0x200c
#define ZERO_WIDTH_JOINER 0x200d

/* Without what would break the line or turn the text around. */
static char *safe_text(const char *bytes)
{
    g_autofree char *valid = g_filename_display_name(bytes);
    GString *text = g_string_new(NULL);
    for (const char *next = valid; *next != '\0'; next = g_utf8_next_char(next)) {
        gunichar character = g_utf8_get_char(next);
        gboolean is_safe = g_unichar_isprint(character) || character == ZERO_WIDTH_JOINER ||
                           character == ZERO_WIDTH_NON_JOINER;
        g_string_append_unichar(text, is_safe ? character : REPLACEMENT_CHARACTER);
    }
    return g_string_free(text, FALSE);
}

/* What follows `folder` in `path`: nothing, or a slash and more. NULL if it is elsewhere. */
static const char *rest_after(const char *path, const char *folder)
{
    if (*folder == '\0' || !g_str_has_prefix(path, folder))
        return NULL;
    const char *rest = path + strlen(folder);
    return *rest == '\0' || *rest == '/' ? rest : NULL;
}

static GVariant *find_location(GVariant *status, const char *path, const char **rest)
{
    g_autoptr(GVariant) locations = record_list(status, "locations");
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        *rest = rest_after(path, record_path(location, "source"));
        if (*rest != NULL)
            return g_steal_pointer(&location);
    }
    return NULL;
}

char *place_text(const char *path)
{
    const char *rest = rest_after(path, g_get_home_dir());
    g_autofree char *shortened = rest != NULL ? g_strconcat("~", rest, NULL) : g_strdup(path);
    return safe_text(shortened);
}

char *place_name(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    return safe_text(name);
}

char *place_folder(GVariant *status, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    const char *rest = NULL;
    g_autoptr(GVariant) location = find_location(status, folder, &rest);
    if (location == NULL)
        return place_text(folder);
    g_autofree char *named = g_strconcat(record_text(location, "name"), rest, NULL);
    return safe_text(named);
}

const char *place_of_location(GVariant *location)
{
    const char *view = record_path(location, "view");
    return *view != '\0' ? view : record_path(location, "source");
}

char *place_in_view(GVariant *status, const char *path)
{
    const char *rest = NULL;
    g_autoptr(GVariant) location = find_location(status, path, &rest);
    return location != NULL ? g_strconcat(place_of_location(location), rest, NULL) : g_strdup(path);
}

char *place_from_text(const char *text)
{
    const char *rest = rest_after(text, "~");
    if (rest != NULL)
        return g_strconcat(g_get_home_dir(), rest, NULL);
    char *path = g_filename_from_uri(text, NULL, NULL);
    return path != NULL ? path : g_strdup(text);
}
