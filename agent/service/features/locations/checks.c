#include "config.h"

#include "service/features/locations/checks.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/dirs.h"
#include "base/error.h"
#include "base/path.h"
#include "service/core/user-path.h"

#define LONGEST_NAME 64

gboolean check_location_name(const char *name, GError **error)
{
    g_autofree char *shown = path_display(name);
    if (*name != '\0' && *name != '.' && strchr(name, '/') == NULL &&
        strlen(name) <= LONGEST_NAME && g_str_equal(shown, name))
        return TRUE;
    return fail(error, HOARDER_ERROR_INVALID,
                _("A location’s name is 1 to %d bytes long, has no slash and does not start with a "
                  "dot. Choose another."),
                LONGEST_NAME);
}

gboolean fail_name_taken(const char *name, GError **error)
{
    return fail(
        error, HOARDER_ERROR_EXISTS,
        _("There is already a location called “%s”. Choose another name, or remove it first."),
        name);
}

static gboolean fail_as_overlapping(const char *other_name, GError **error)
{
    return fail(error, HOARDER_ERROR_EXISTS,
                _("This overlaps the location “%s”. Use that one, or remove it first."),
                other_name);
}

gboolean check_view_apart(const char *view, const char *source, GError **error)
{
    g_autofree char *shown_view = path_display(view);
    g_autofree char *shown_source = path_display(source);
    if (path_below(view, source) != NULL)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("The view %s would be inside the source %s. Choose a view outside it, with "
                      "--view."),
                    shown_view, shown_source);
    if (path_below(source, view) != NULL)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("The source %s would be inside the view %s. Keep the two apart."),
                    shown_source, shown_view);
    return TRUE;
}

gboolean check_location_apart(Hoard *hoard, Delegates *delegates, const char *name,
                              const char *source, const char *view, GError **error)
{
    g_autofree char *named_data = dirs_data_path("");
    g_autofree char *data = user_path_resolve(named_data, error);
    if (data == NULL)
        return FALSE;
    g_autofree char *shown_data = path_display(data);
    if (path_overlaps(source, data) || path_overlaps(view, data))
        return fail(error, HOARDER_ERROR_FAILED,
                    _("The hoard is kept in %s. Choose a source and a view apart from that."),
                    shown_data);

    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++) {
        const Location *other = locations->pdata[i];
        if (g_str_equal(name, other->name))
            return fail_name_taken(name, error);
        if (source == view && path_overlaps(source, other->source_path))
            return fail_as_overlapping(other->name, error);
        if (!check_view_apart(view, other->source_path, error) ||
            !check_view_apart(other->view_path, source, error))
            return FALSE;
        if (path_overlaps(source, other->source_path) || path_overlaps(view, other->view_path))
            return fail_as_overlapping(other->name, error);
    }
    g_autoptr(GPtrArray) all = delegates_list(delegates);
    for (guint i = 0; i < all->len; i++) {
        const Delegate *other = all->pdata[i];
        if (g_str_equal(name, other->name))
            return fail_name_taken(name, error);
        if (path_overlaps(source, other->folder) || path_overlaps(view, other->folder))
            return fail_as_overlapping(other->name, error);
    }
    return TRUE;
}

gboolean check_view_hides_nothing(const char *view, GError **error)
{
    g_autoptr(GError) absence = NULL;
    g_autoptr(Probe) probe = user_path_probe_folder(view, &absence);
    g_autofree char *shown = path_display(view);
    return probe == NULL || probe->is_empty ||
           fail(error, HOARDER_ERROR_EXISTS,
                _("The view would hide the files in %s. Choose an empty folder, with --view."),
                shown);
}
