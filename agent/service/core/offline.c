#include "service/core/offline.h"

#include "base/log.h"
#include "hoard/index/stored-settings.h"
#include "hoard/pull/health.h"
#include "hoard/top/runtime.h"
#include "service/core/errors.h"

#define OFFLINE_KEY "offline"

struct Offline {
    Hoard *hoard;
    int is_chosen; /* atomic, and changed under the hoard's lock */
};

Offline *offline_new(Hoard *hoard, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_chosen = hoard_setting(hoard, OFFLINE_KEY, FALSE) != 0;
    if (!commit_read(&transaction, error))
        return NULL;
    Offline *offline = g_new(Offline, 1);
    *offline = (Offline){hoard, is_chosen};
    return offline;
}

void offline_free(Offline *offline)
{
    g_free(offline);
}

gboolean offline_is_chosen(Offline *offline)
{
    return g_atomic_int_get(&offline->is_chosen);
}

static void switch_sources(Hoard *hoard, gboolean is_on)
{
    hoard_assert_locked(hoard);
    for (guint i = 0; i < hoard->locations->len; i++)
        source_switch(runtime_of(hoard->locations->pdata[i])->remote->source, is_on);
}

gboolean offline_choose(Offline *offline, gboolean is_offline, GError **error)
{
    Hoard *hoard = offline->hoard;
    log_event("connection", NULL, NULL, "%s by choice", is_offline ? "offline" : "online");
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_atomic_int_set(&offline->is_chosen, is_offline);
    stored_settings_set_int(hoard, OFFLINE_KEY, is_offline);
    switch_sources(hoard, !is_offline);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++)
        log_failure("checking a source",
                    health_await_connected(runtime_of(locations->pdata[i])->remote));
    return TRUE;
}

void offline_set_asleep(Offline *offline, gboolean is_asleep)
{
    log_event("sleep", NULL, NULL, "the machine %s", is_asleep ? "goes to sleep" : "has woken");
    g_auto(Transaction) transaction = transaction_begin(offline->hoard);
    switch_sources(offline->hoard, !is_asleep && !offline_is_chosen(offline));
    commit_or_log(&transaction, "switching the sources");
}
