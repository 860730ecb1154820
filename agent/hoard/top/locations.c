#include "config.h"

#include "hoard/top/locations.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/transaction.h"
#include "hoard/local/files.h"
#include "hoard/local/recovery.h"
#include "hoard/top/runtime.h"

static gboolean enlist(Location *location, gboolean is_new, GError **error)
{
    runtime_attach(location);
    Result result = recovery_run(location, is_new);
    g_autofree char *shown = path_display(location->data_path);
    if (!result_is_ok(result))
        return fail_errno(error, result.number, _("Cannot use %s"), shown);
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    g_ptr_array_add(location->hoard->locations, location_ref(location));
    return TRUE;
}

gboolean locations_load(Hoard *hoard, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GPtrArray) stored = locations_read(hoard);
    gboolean is_loaded = transaction_commit_durably(&transaction, error);
    for (guint i = 0; is_loaded && i < stored->len; i++)
        is_loaded = enlist(stored->pdata[i], FALSE, error);
    return is_loaded;
}

static void delist(Location *location)
{
    runtime_stop(location);
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    g_ptr_array_remove(location->hoard->locations, location);
    transaction_clear(&transaction);
    location_unref(location);
}

void locations_unload(Hoard *hoard)
{
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++)
        delist(locations->pdata[i]);
}

static gboolean erase(Location *location, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    location_erase(location);
    return transaction_commit_durably(&transaction, error);
}

Location *location_create(Hoard *hoard, const char *name, const Probe *probe, const char *view_path,
                          GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(Location) location = location_insert(hoard, name, probe->real_path, view_path,
                                                   probe->identity, probe->mount_point);
    if (!transaction_commit_durably(&transaction, error))
        return NULL;
    if (enlist(location, TRUE, error))
        return g_steal_pointer(&location);
    g_autoptr(GError) failure = NULL;
    if (!erase(location, &failure))
        log_event("database-failure", name, NULL, "%s", failure->message);
    return NULL;
}

gboolean location_check_all_sent(Location *location, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    guint changes = location_totals(location).changes;
    Result result = transaction_commit(&transaction);
    if (!result_is_ok(result))
        return fail_errno(error, result.number, _("Cannot tell whether changes are unsent"));
    return changes == 0 ||
           fail(error, HOARDER_ERROR_FAILED,
                ngettext(
                    "“%s” has %u unsent change. Connect its source and run “hoarder sync” first.",
                    "“%s” has %u unsent changes. Connect its source and run “hoarder sync” first.",
                    changes),
                location->name, changes);
}

gboolean location_delete(Location *location, GError **error)
{
    /* The commit reaches the disk before the copies go. */
    if (!erase(location, error))
        return FALSE;
    delist(location);
    local_delete_folders(location);
    reserve_refill(location->hoard->reserve);
    hoard_notify_changed(location->hoard);
    return TRUE;
}
