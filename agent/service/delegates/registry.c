#include "service/delegates/registry.h"

#include <errno.h>

#include "base/path.h"

static void enlist(Delegate *delegate)
{
    Delegates *delegates = delegate->agent->delegates;
    g_mutex_lock(&delegates->lock);
    g_ptr_array_add(delegates->all, delegate_ref(delegate));
    g_mutex_unlock(&delegates->lock);
    observer_add(delegate->agent->observer, delegate->folder);
}

void delegates_load(Agent *agent)
{
    g_autoptr(GPtrArray) stored = g_ptr_array_new_with_free_func((GDestroyNotify)delegate_unref);
    hoard_begin(agent->hoard);
    DbRows *rows = db_query(agent->hoard->db, "delegates", "");
    while (db_next(rows)) {
        const Tool *tool = tool_find(db_string(rows, 3), NULL);
        const char *command = db_string(rows, 4);
        if (tool != NULL)
            g_ptr_array_add(stored,
                            delegate_new(agent, db_int(rows, 0), db_string(rows, 1),
                                         db_string(rows, 2), tool, command != NULL ? command : ""));
    }
    db_rows_finish(rows);
    hoard_commit(agent->hoard, 0);
    for (guint i = 0; i < stored->len; i++) {
        delegate_load(stored->pdata[i]);
        enlist(stored->pdata[i]);
    }
}

static gpointer copy_reference(gconstpointer delegate, gpointer data)
{
    return delegate_ref((Delegate *)delegate);
}

GPtrArray *delegates_list(Agent *agent)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->delegates->lock);
    return g_ptr_array_copy(agent->delegates->all, copy_reference, NULL);
}

Delegate *delegates_find(Agent *agent, const char *name)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->delegates->lock);
    for (guint i = 0; i < agent->delegates->all->len; i++) {
        Delegate *delegate = agent->delegates->all->pdata[i];
        if (g_str_equal(delegate->name, name))
            return delegate_ref(delegate);
    }
    return NULL;
}

Delegate *delegates_locate(Agent *agent, const char *path)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->delegates->lock);
    for (guint i = 0; i < agent->delegates->all->len; i++) {
        Delegate *delegate = agent->delegates->all->pdata[i];
        if (path_below(path, delegate->folder) != NULL)
            return delegate_ref(delegate);
    }
    return NULL;
}

Delegate *delegates_create(Agent *agent, const char *name, const char *folder, const Tool *tool,
                           const char *command, GError **error)
{
    hoard_begin(agent->hoard);
    db_run(agent->hoard->db, "add-delegate", "tsts", name, folder, tool->name, command);
    gint64 id = db_last_row_id(agent->hoard->db);
    if (!hoard_commit_durably(agent->hoard, error))
        return NULL;
    Delegate *delegate = delegate_new(agent, id, name, folder, tool, command);
    enlist(delegate);
    return delegate;
}

gboolean delegates_delete(Delegate *delegate, GError **error)
{
    Agent *agent = delegate->agent;
    Db *db = agent->hoard->db;
    hoard_begin(agent->hoard);
    db_run(db, "remove-delegate", "i", delegate->id);
    db_run(db, "remove-delegated-before", "ii", delegate->id, G_MAXINT64);
    db_run(db, "remove-location-pins", "i", delegate_location_id(delegate));
    db_run(db, "remove-location-misses", "i", delegate_location_id(delegate));
    if (!hoard_commit_durably(agent->hoard, error))
        return FALSE;
    observer_remove(agent->observer, delegate->folder);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&agent->delegates->lock);
    g_ptr_array_remove(agent->delegates->all, delegate);
    return TRUE;
}

gboolean delegates_are_usable(Agent *agent)
{
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    if (delegates->len == 0)
        return FALSE;
    hoard_begin(agent->hoard);
    gboolean is_offline = agent_is_offline_by_choice(agent);
    return hoard_commit(agent->hoard, 0) == 0 && !is_offline;
}

int delegates_refresh(Agent *agent, const Progress *progress)
{
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    for (guint i = 0; i < delegates->len && delegates_are_usable(agent); i++)
        delegate_refresh(delegates->pdata[i], progress, NULL);
    return g_cancellable_is_cancelled(progress_cancellable(progress)) ? ECANCELED : 0;
}

guint64 delegates_present_bytes(Agent *agent)
{
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    guint64 bytes = 0;
    for (guint i = 0; i < delegates->len; i++) {
        Delegate *delegate = delegates->pdata[i];
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
        bytes += delegate->present_bytes;
    }
    return bytes;
}

void delegates_add_to_totals(Agent *agent, GVariantDict *totals)
{
    guint64 bytes = 0;
    g_variant_dict_lookup(totals, "hoard_bytes", "t", &bytes);
    g_variant_dict_insert(totals, "hoard_bytes", "t", bytes + delegates_present_bytes(agent));
}
