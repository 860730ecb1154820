#include "service/features/privacy/forget.h"

#include "base/dirs.h"
#include "base/log.h"
#include "history/scrub.h"
#include "hoard/index/miss-list.h"
#include "service/core/errors.h"

static gboolean drop_misses(Hoard *hoard, const char *folder, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    miss_list_drop_within(hoard, folder);
    return commit_update(&transaction, error);
}

/* The lock keeps the other writers away. */
static gboolean scrub_hoard(Hoard *hoard, GError **error)
{
    g_autofree char *path = dirs_data_path("hoard.db");
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return scrub_database(path, error) && commit_update(&transaction, error);
}

static GError **unless_set(GError **error)
{
    return *error == NULL ? error : NULL;
}

gboolean forget_records(const Records *records, const char *path, GError **error)
{
    Core *core = records->core;
    const char *folder = path != NULL ? path : "/";
    core_catch_up(core);

    /* What one part cannot erase is no reason for another to keep its own. */
    GError *first = NULL;
    history_forget(core->history, path, &first);
    investigation_forget(records->investigation, folder, unless_set(&first));
    projects_forget(records->projects, folder, unless_set(&first));
    drop_misses(core->hoard, folder, unless_set(&first));
    if (path == NULL)
        trip_recorder_erase(records->trip_recorder, unless_set(&first));
    hoard_notify_changed(core->hoard);
    if (first != NULL) {
        g_propagate_error(error, first);
        return FALSE;
    }
    /* Without the path, which the log would keep. */
    log_event("forget", NULL, NULL, "forgot %s", path != NULL ? "a path" : "everything");
    return scrub_hoard(core->hoard, error);
}
