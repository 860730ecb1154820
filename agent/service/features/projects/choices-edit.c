#include "config.h"

#include "service/features/projects/choices-edit.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"

#define NAME_MOST_CHARACTERS 100

static gboolean set_name(Choices *choices, const char *given, GError **error)
{
    g_autofree char *name = g_strstrip(g_strdup(given));
    if (g_utf8_strlen(name, -1) > NAME_MOST_CHARACTERS)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("A project’s name may have at most %d characters."), NAME_MOST_CHARACTERS);
    for (const char *next = name; *next != '\0'; next = g_utf8_next_char(next))
        if (g_unichar_iscntrl(g_utf8_get_char(next)))
            return fail(error, HOARDER_ERROR_INVALID,
                        _("A project’s name must be one line, without control characters."));
    g_free(choices->name);
    choices->name = *name != '\0' ? g_steal_pointer(&name) : NULL;
    return TRUE;
}

static gboolean check_keys(GVariant *changes, GError **error)
{
    for (gsize i = 0; i < g_variant_n_children(changes); i++) {
        const char *key = NULL;
        g_autoptr(GVariant) value = NULL;
        g_variant_get_child(changes, i, "{&sv}", &key, &value);
        gboolean is_flag = g_str_equal(key, "pinned") || g_str_equal(key, "excluded");
        if (is_flag ? !g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN)
                    : !g_str_equal(key, "name") ||
                          !g_variant_is_of_type(value, G_VARIANT_TYPE_STRING)) {
            g_autofree char *shown = path_display(key);
            return fail(error, HOARDER_ERROR_INVALID,
                        _("“%s” is unknown or has the wrong type. A project has name (text), "
                          "pinned and excluded (true or false)."),
                        shown);
        }
    }
    return TRUE;
}

/* Pinning ends an exclusion, and the reverse. */
static gboolean apply(Choices *choices, GVariant *changes, GError **error)
{
    gboolean pins =
        g_variant_lookup(changes, "pinned", "b", &choices->is_pinned) && choices->is_pinned;
    gboolean excludes =
        g_variant_lookup(changes, "excluded", "b", &choices->is_excluded) && choices->is_excluded;
    if (pins && excludes)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("A project cannot be both pinned and excluded."));
    choices->is_pinned &= !excludes;
    choices->is_excluded &= !pins;
    const char *name = NULL;
    return !g_variant_lookup(changes, "name", "&s", &name) || set_name(choices, name, error);
}

gboolean choices_edit(Choices *choices, GVariant *changes, GError **error)
{
    return check_keys(changes, error) && apply(choices, changes, error);
}
