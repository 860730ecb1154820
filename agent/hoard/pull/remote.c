#include "hoard/pull/remote.h"

#include "hoard/index/transaction.h"

Remote *remote_new(Location *location, const SourceListener *listener, gpointer user_data)
{
    Remote *remote = g_new0(Remote, 1);
    remote->location = location;
    remote->source =
        source_new(location->source_path, location->hoard->own_uses, listener, user_data);
    source_set_name(remote->source, location->name);
    remote->suspect_reads = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_mutex_init(&remote->health_lock);
    return remote;
}

void remote_free(Remote *remote)
{
    source_free(remote->source);
    g_hash_table_unref(remote->suspect_reads);
    g_mutex_clear(&remote->health_lock);
    g_free(remote);
}

gboolean remote_is_connected(Remote *remote)
{
    return source_get_state(remote->source) == SOURCE_CONNECTED;
}

Result remote_check_connected(Remote *remote)
{
    return remote_is_connected(remote) ? RESULT_OK : RESULT_OFFLINE;
}

Result remote_find_path(Remote *remote, gint64 id, char **path)
{
    Hoard *hoard = remote->location->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    *path = node_source_path_by_id(hoard, id);
    return transaction_end(&transaction, *path != NULL ? RESULT_OK : RESULT_CHANGED);
}
