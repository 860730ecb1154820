#include "service/delegates/delegates.h"

#include "base/log.h"
#include "base/path.h"
#include "hoard/index/stored-delegates.h"
#include "service/core/errors.h"

struct Delegates {
    Core *core;
    GMutex lock;
    GPtrArray *all;
};

static void load(Delegates *delegates)
{
    Hoard *hoard = delegates->core->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GArray) all = stored_delegates_list(hoard);
    if (!commit_or_log(&transaction, "loading the locations of other tools"))
        return;
    for (guint i = 0; i < all->len; i++) {
        const StoredDelegate *stored = &g_array_index(all, StoredDelegate, i);
        const Tool *tool = tool_find(stored->tool, NULL);
        if (tool == NULL)
            continue;
        Delegate *delegate = delegate_new(delegates->core, stored->id, stored->name, stored->folder,
                                          tool, stored->command);
        g_autoptr(GError) error = NULL;
        if (!delegate_load(delegate, &error))
            log_error("loading a tool's files", error);
        g_ptr_array_add(delegates->all, delegate);
    }
}

static void revise_access(RevisedAccess *revised, gpointer delegates)
{
    const char *path = revised->access.path;
    g_autoptr(Delegate) delegate = path != NULL ? delegates_locate(delegates, path) : NULL;
    if (delegate != NULL)
        delegate_revise_access(delegate, revised);
}

Delegates *delegates_new(Core *core)
{
    static const CoreListener listener = {.revise_access = revise_access};
    Delegates *delegates = g_new0(Delegates, 1);
    delegates->core = core;
    delegates->all = g_ptr_array_new_with_free_func((GDestroyNotify)delegate_unref);
    g_mutex_init(&delegates->lock);
    load(delegates);
    core_listen(core, &listener, delegates);
    return delegates;
}

void delegates_free(Delegates *delegates)
{
    g_ptr_array_unref(delegates->all);
    g_mutex_clear(&delegates->lock);
    g_free(delegates);
}

static gpointer copy_reference(gconstpointer delegate, gpointer data)
{
    return delegate_ref((Delegate *)delegate);
}

GPtrArray *delegates_list(Delegates *delegates)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegates->lock);
    return g_ptr_array_copy(delegates->all, copy_reference, NULL);
}

Delegate *delegates_find(Delegates *delegates, const char *name)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegates->lock);
    for (guint i = 0; i < delegates->all->len; i++) {
        Delegate *delegate = delegates->all->pdata[i];
        if (g_str_equal(delegate->name, name))
            return delegate_ref(delegate);
    }
    return NULL;
}

Delegate *delegates_locate(Delegates *delegates, const char *path)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegates->lock);
    for (guint i = 0; i < delegates->all->len; i++) {
        Delegate *delegate = delegates->all->pdata[i];
        if (path_below(path, delegate->folder) != NULL)
            return delegate_ref(delegate);
    }
    return NULL;
}

Delegate *delegates_create(Delegates *delegates, const char *name, const char *folder,
                           const Tool *tool, const char *command, GError **error)
{
    Core *core = delegates->core;
    g_auto(Transaction) transaction = transaction_begin(core->hoard);
    gint64 id = stored_delegates_add(core->hoard, name, folder, tool->name, command);
    if (!transaction_commit_durably(&transaction, error))
        return NULL;
    Delegate *delegate = delegate_new(core, id, name, folder, tool, command);
    g_mutex_lock(&delegates->lock);
    g_ptr_array_add(delegates->all, delegate_ref(delegate));
    g_mutex_unlock(&delegates->lock);
    observer_add(core->observer, folder);
    log_event("location", name, folder, "added, with the tool %s", tool->name);
    return delegate;
}

gboolean delegates_delete(Delegates *delegates, Delegate *delegate, GError **error)
{
    Core *core = delegates->core;
    g_auto(Transaction) transaction = transaction_begin(core->hoard);
    stored_delegates_remove(core->hoard, delegate->id);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    observer_remove(core->observer, delegate->folder);
    log_event("location", delegate->name, delegate->folder, "removed");
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegates->lock);
    g_ptr_array_remove(delegates->all, delegate);
    return TRUE;
}

gboolean delegates_are_usable(Delegates *delegates)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegates->lock);
    return delegates->all->len > 0 && !offline_is_chosen(delegates->core->offline);
}

gboolean delegates_refresh(Delegates *delegates, const Progress *progress, GError **error)
{
    g_autoptr(GPtrArray) all = delegates_list(delegates);
    for (guint i = 0; i < all->len && delegates_are_usable(delegates); i++)
        delegate_refresh(all->pdata[i], progress, NULL);
    return check_not_cancelled(progress_cancellable(progress), error);
}

guint64 delegates_present_bytes(Delegates *delegates)
{
    g_autoptr(GPtrArray) all = delegates_list(delegates);
    guint64 bytes = 0;
    for (guint i = 0; i < all->len; i++) {
        Delegate *delegate = all->pdata[i];
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
        bytes += delegate->totals.present_bytes;
    }
    return bytes;
}
