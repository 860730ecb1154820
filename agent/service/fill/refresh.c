#include "config.h"

#include "service/fill/refresh.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "hoard/index/pins.h"
#include "hoard/local/integrity.h"
#include "hoard/pull/scan.h"
#include "hoard/top/runtime.h"
#include "service/core/errors.h"
#include "service/core/user-path.h"

gboolean refresh_all(Hoard *hoard, Delegates *delegates, const Progress *progress, GError **error)
{
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++) {
        Result result = runtime_sync(locations->pdata[i], progress);
        if (!result_is_ok(result) && result.outcome != OUTCOME_OFFLINE)
            return fail_filling(error, result);
    }
    return delegates_refresh(delegates, progress, error);
}

gboolean refresh_check_copies(Hoard *hoard, GTimeSpan age, GTimeSpan allowance,
                              const Progress *progress, GError **error)
{
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++) {
        Result result =
            integrity_check_all(locations->pdata[i], age, allowance / locations->len, progress);
        if (!result_is_ok(result))
            return fail_filling(error, result);
    }
    return TRUE;
}

static gboolean find_in_index(Hoard *hoard, const char *path, gboolean *exists, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    *exists = readiness_of(hoard, path).exists;
    return commit_read(&transaction, error);
}

/* A listing may be slow, so only a path that the index lacks asks for one. */
static gboolean refresh_delegated(Delegates *delegates, Delegate *delegate, const char *path,
                                  const Progress *progress, GError **error)
{
    gboolean exists = FALSE;
    if (!find_in_index(delegate->hoard, path, &exists, error))
        return FALSE;
    if (!exists && delegates_are_usable(delegates) &&
        (!delegate_refresh(delegate, progress, error) ||
         !find_in_index(delegate->hoard, path, &exists, error)))
        return FALSE;
    g_autofree char *shown = path_display(path);
    return exists || fail(error, HOARDER_ERROR_NOT_FOUND,
                          _("%s is not among the files that the tool of “%s” fetches."), shown,
                          delegate->name);
}

gboolean refresh_path(Hoard *hoard, Delegates *delegates, const char *path, gboolean is_recursive,
                      const Progress *progress, GError **error)
{
    g_autoptr(Delegate) delegate = delegates_locate(delegates, path);
    if (delegate != NULL)
        return refresh_delegated(delegates, delegate, path, progress, error);

    g_autofree char *same_path = NULL;
    g_autoptr(Location) location = user_path_locate(hoard, path, &same_path, error);
    if (location == NULL)
        return FALSE;
    Result result = scan_path(runtime_of(location)->remote, path_below(path, location->source_path),
                              is_recursive, progress);
    if (!result_is_ok(result) && result.outcome != OUTCOME_OFFLINE)
        return fail_filling(error, result);

    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean exists = location_load_node(hoard, path, &node) != NULL;
    if (!commit_read(&transaction, error))
        return FALSE;
    g_autofree char *shown = path_display(path);
    return exists || fail(error, HOARDER_ERROR_NOT_FOUND, _("%s does not exist."), shown);
}
