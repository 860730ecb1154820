#include "config.h"

#include "service/query/source-path.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"
#include "service/core/user-path.h"

/* The last name is left unresolved: in git-annex it is a symlink into the store. */
static char *match_delegate(Delegates *delegates, const char *path)
{
    g_autoptr(Delegate) delegate = delegates_locate(delegates, path);
    if (delegate != NULL)
        return g_strdup(path);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *real_folder = user_path_resolve(folder, NULL);
    delegate = real_folder != NULL ? delegates_locate(delegates, real_folder) : NULL;
    if (delegate != NULL)
        return path_join(real_folder, strrchr(path, '/') + 1);
    g_autofree char *real = real_folder != NULL ? user_path_resolve(path, NULL) : NULL;
    delegate = real != NULL ? delegates_locate(delegates, real) : NULL;
    return delegate != NULL ? g_steal_pointer(&real) : NULL;
}

char *source_path_of(Hoard *hoard, Delegates *delegates, const char *path, GError **error)
{
    g_autofree char *clean = user_path_clean(path, error);
    if (clean == NULL)
        return NULL;
    char *source_path = NULL;
    g_autoptr(GError) cause = NULL;
    g_autoptr(Location) location = user_path_locate(hoard, clean, &source_path, &cause);
    if (location == NULL && (source_path = match_delegate(delegates, clean)) == NULL)
        g_propagate_error(error, g_steal_pointer(&cause));
    return source_path;
}

char *source_path_of_location(Hoard *hoard, Delegates *delegates, const char *name, GError **error)
{
    g_autoptr(Location) location = user_path_find_location(hoard, name);
    if (location != NULL)
        return g_strdup(location->source_path);
    g_autoptr(Delegate) delegate = delegates_find(delegates, name);
    if (delegate != NULL)
        return g_strdup(delegate->folder);
    g_autofree char *shown = path_display(name);
    fail(error, HOARDER_ERROR_NOT_FOUND,
         _("There is no location called “%s”. “hoarder status” lists them."), shown);
    return NULL;
}
