#include "config.h"

#include "service/core/user-path.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"

char *user_path_clean(const char *path, GError **error)
{
    if (strlen(path) >= PATH_MAX) {
        fail(error, HOARDER_ERROR_INVALID, _("A path may be at most %d bytes long."), PATH_MAX - 1);
        return NULL;
    }
    if (!g_path_is_absolute(path)) {
        g_autofree char *shown = path_display(path);
        fail(error, HOARDER_ERROR_INVALID, _("“%s” is not an absolute path."), shown);
        return NULL;
    }
    /* GLib would keep exactly two leading slashes. */
    return g_canonicalize_filename(path + strspn(path, "/") - 1, "/");
}

static void fail_to_reach(GError **error, const char *path, int number)
{
    g_autofree char *shown = path_display(path);
    if (number == ENOENT)
        fail(error, HOARDER_ERROR_NOT_FOUND,
             _("%s does not exist. Check the path, and mount the folder first."), shown);
    else if (number == ENOTDIR)
        fail(error, HOARDER_ERROR_FAILED, _("%s is not a folder. Name a folder instead."), shown);
    else if (number == ETIMEDOUT)
        fail(error, HOARDER_ERROR_OFFLINE,
             _("%s does not answer. Check its server, and try again."), shown);
    else
        fail_errno(error, number, _("Cannot read %s"), shown);
}

char *user_path_resolve(const char *path, GError **error)
{
    g_autofree char *clean = user_path_clean(path, error);
    if (clean == NULL)
        return NULL;
    g_autofree char *existing = g_strdup(clean);
    g_autofree char *real = NULL;
    Result result;
    while ((result = resolve_path(existing, &real)).outcome == OUTCOME_ABSENT &&
           existing[1] != '\0') {
        char *slash = strrchr(existing, '/');
        slash[slash == existing ? 1 : 0] = '\0';
    }
    if (result_is_ok(result))
        return path_join(real, path_below(clean, existing));
    fail_to_reach(error, clean, result.number);
    return NULL;
}

static Location *match(Hoard *hoard, const char *path, char **source_path)
{
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++) {
        Location *location = locations->pdata[i];
        const char *below = path_below(path, location->view_path);
        if (below != NULL || (below = path_below(path, location->source_path)) != NULL) {
            *source_path = path_join(location->source_path, below);
            return location_ref(location);
        }
    }
    return NULL;
}

Location *user_path_locate(Hoard *hoard, const char *path, char **source_path, GError **error)
{
    g_autofree char *clean = user_path_clean(path, error);
    if (clean == NULL)
        return NULL;
    Location *location = match(hoard, clean, source_path);
    g_autofree char *real = location == NULL ? user_path_resolve(clean, NULL) : NULL;
    if (real != NULL)
        location = match(hoard, real, source_path);
    if (location == NULL) {
        g_autofree char *shown = path_display(clean);
        fail(error, HOARDER_ERROR_NOT_FOUND,
             _("%s is not in any location. Name a path in a view or in a source."), shown);
    }
    return location;
}

Location *user_path_find_location(Hoard *hoard, const char *name)
{
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++) {
        if (g_str_equal(((Location *)locations->pdata[i])->name, name))
            return location_ref(locations->pdata[i]);
    }
    return NULL;
}

Probe *user_path_probe_folder(const char *path, GError **error)
{
    g_autofree char *clean = user_path_clean(path, error);
    if (clean == NULL)
        return NULL;
    g_autoptr(Source) source = source_new(clean, NULL, NULL, NULL);
    Probe *probe = NULL;
    Result result = source_probe(source, NULL, NULL, NULL, &probe);
    if (!result_is_ok(result))
        fail_to_reach(error, clean, result.number);
    return probe;
}
