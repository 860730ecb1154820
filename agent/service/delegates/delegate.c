#include "config.h"

#include "service/delegates/delegate.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"

/* The views wait while the index is written. */
#define FILES_PER_COMMIT 500

/* A tool's listing on its way into the index. */
typedef struct {
    Delegate *delegate;
    gint64 number;
    GHashTable *folders; /* those that are stored */
} Listing;

Delegate *delegate_new(Core *core, gint64 id, const char *name, const char *folder,
                       const Tool *tool, const char *command)
{
    Delegate *delegate = g_atomic_rc_box_new(Delegate);
    *delegate = (Delegate){
        .hoard = core->hoard,
        .observer = core->observer,
        .id = id,
        .name = g_strdup(name),
        .folder = g_strdup(folder),
        .tool = tool,
        .command = g_strdup(command),
        .paths_by_key = g_hash_table_new(g_str_hash, g_str_equal),
    };
    g_mutex_init(&delegate->listing_lock);
    g_mutex_init(&delegate->lock);
    return delegate;
}

Delegate *delegate_ref(Delegate *delegate)
{
    return g_atomic_rc_box_acquire(delegate);
}

static void delegate_clear(gpointer data)
{
    Delegate *delegate = data;
    g_free(delegate->name);
    g_free(delegate->folder);
    g_free(delegate->command);
    g_free(delegate->problem);
    g_hash_table_unref(delegate->paths_by_key);
    g_mutex_clear(&delegate->listing_lock);
    g_mutex_clear(&delegate->lock);
}

void delegate_unref(Delegate *delegate)
{
    g_atomic_rc_box_release_full(delegate, delegate_clear);
}

static gboolean load_totals(Delegate *delegate, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(delegate->hoard);
    DelegatedTotals totals = delegated_files_totals(delegate->hoard, delegate->id);
    if (!commit_read(&transaction, error))
        return FALSE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    delegate->totals = totals;
    return TRUE;
}

gboolean delegate_load(Delegate *delegate, GError **error)
{
    g_auto(Transaction) transaction = transaction_begin(delegate->hoard);
    g_autoptr(GHashTable) paths = delegated_files_paths_by_key(delegate->hoard, delegate->id);
    if (!commit_read(&transaction, error) || !load_totals(delegate, error))
        return FALSE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    g_hash_table_unref(delegate->paths_by_key);
    delegate->paths_by_key = g_steal_pointer(&paths);
    return TRUE;
}

static void note_outcome(Delegate *delegate, const GError *error)
{
    if (g_error_matches(error, HOARDER_ERROR, HOARDER_ERROR_CANCELLED))
        return;
    g_mutex_lock(&delegate->lock);
    gboolean has_changed = (delegate->problem != NULL) != (error != NULL);
    g_free(delegate->problem);
    delegate->problem = error != NULL ? g_strdup(error->message) : NULL;
    g_mutex_unlock(&delegate->lock);
    /* The tool's own words may name files, so only the status has them. */
    if (has_changed)
        log_event("tool", delegate->name, delegate->folder, "%s",
                  error != NULL ? "failed; hoarder status says why" : "works again");
    hoard_notify_changed(delegate->hoard);
}

gboolean delegate_has_problem(Delegate *delegate)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    return delegate->problem != NULL;
}

/* Nothing tells the tool's accesses from the user's, so none counts while it runs. */
static gboolean call_tool(Delegate *delegate, ToolAction *action, ToolCall call, GPtrArray *files,
                          GError **error)
{
    call.folder = delegate->folder;
    call.command = delegate->command;
    observer_flush(delegate->observer);
    g_atomic_int_inc(&delegate->busy_count);
    gboolean is_done = action(&call, files, error);
    observer_flush(delegate->observer);
    g_atomic_int_add(&delegate->busy_count, -1);
    if (!is_done)
        g_prefix_error(error, _("The tool of “%s” failed: "), delegate->name);
    return is_done;
}

/* With the folders above it. */
static void put_entry(Listing *listing, const DelegatedFile *entry)
{
    Delegate *delegate = listing->delegate;
    delegated_files_put(delegate->hoard, delegate->id, listing->number, entry);
    g_autofree char *folder = g_path_get_dirname(entry->path);
    if (!g_str_equal(entry->path, delegate->folder) &&
        g_hash_table_add(listing->folders, g_strdup(folder)))
        put_entry(listing, &(DelegatedFile){.path = folder, .is_folder = TRUE});
}

/* The first part begins the listing, and the last ends it. */
static gboolean store_part(Listing *listing, const GPtrArray *files, guint start, guint end,
                           GError **error)
{
    Delegate *delegate = listing->delegate;
    g_auto(Transaction) transaction = transaction_begin(delegate->hoard);
    if (start == 0) {
        listing->number = delegated_files_next_listing(delegate->hoard, delegate->id);
        put_entry(listing, &(DelegatedFile){.path = delegate->folder, .is_folder = TRUE});
    }
    for (guint i = start; i < end; i++) {
        const ToolFile *file = files->pdata[i];
        g_autofree char *path = path_join(delegate->folder, file->path);
        put_entry(listing, &(DelegatedFile){path, file->key, file->size, FALSE, file->is_present});
    }
    if (end == files->len)
        delegated_files_drop_before(delegate->hoard, delegate->id, listing->number);
    return commit_update(&transaction, error);
}

static gboolean store_listing(Delegate *delegate, const GPtrArray *files, const Progress *progress,
                              GError **error)
{
    g_autoptr(GHashTable) folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Listing listing = {delegate, .folders = folders};
    for (guint start = 0;; start += FILES_PER_COMMIT) {
        guint end = MIN(start + FILES_PER_COMMIT, files->len);
        if (!store_part(&listing, files, start, end, error))
            return FALSE;
        if (end == files->len)
            return delegate_load(delegate, error);
        progress_report(progress, "indexing", end, files->len);
    }
}

/* A server that is half there may well answer with nothing. */
static gboolean check_not_emptied(Delegate *delegate, const GPtrArray *files, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    return files->len > 0 || delegate->totals.files == 0 ||
           fail(error, HOARDER_ERROR_OFFLINE, _("The tool of “%s” lists no files any more."),
                delegate->name);
}

gboolean delegate_refresh(Delegate *delegate, const Progress *progress, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->listing_lock);
    g_autoptr(GPtrArray) files = tool_files_new();
    ToolCall call = {.cancellable = progress_cancellable(progress)};
    GError *cause = NULL;
    progress_report(progress, "indexing", 0, 0);
    gboolean is_done = call_tool(delegate, delegate->tool->list, call, files, &cause) &&
                       check_not_emptied(delegate, files, &cause) &&
                       store_listing(delegate, files, progress, &cause);
    note_outcome(delegate, cause);
    if (!is_done)
        g_propagate_error(error, cause);
    return is_done;
}

static gboolean store_presence(Delegate *delegate, const GPtrArray *files, GError **error)
{
    for (guint next = 0; next < files->len;) {
        g_auto(Transaction) transaction = transaction_begin(delegate->hoard);
        for (guint end = MIN(next + FILES_PER_COMMIT, files->len); next < end; next++) {
            const ToolFile *file = files->pdata[next];
            g_autofree char *path = path_join(delegate->folder, file->path);
            delegated_files_set_present(delegate->hoard, delegate->id, path, file->key,
                                        file->is_present);
        }
        if (!commit_update(&transaction, error))
            return FALSE;
    }
    return load_totals(delegate, error);
}

gboolean delegate_transfer(Delegate *delegate, ToolAction *action, ToolCall call, GPtrArray *files,
                           GError **error)
{
    g_autoptr(GError) problem = NULL;
    if (!call_tool(delegate, action, call, files, &problem))
        note_outcome(delegate, problem);
    gboolean is_stored = store_presence(delegate, files, error);
    hoard_notify_changed(delegate->hoard);
    return is_stored && check_not_cancelled(call.cancellable, error);
}

GVariant *delegate_describe(Delegate *delegate, gboolean is_offline)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_text(&dict, "name", delegate->name);
    put_path(&dict, "source", delegate->folder);
    put_path(&dict, "view", "");
    put_text(&dict, "tool", delegate->tool->name);
    put_path(&dict, "command", delegate->command);
    put_text(&dict, "state", is_offline || delegate->problem != NULL ? "offline" : "connected");
    put_text(&dict, "problem", delegate->problem);
    put_count(&dict, "files", delegate->totals.files);
    put_count(&dict, "bytes", delegate->totals.bytes);
    put_count(&dict, "hoard_bytes", delegate->totals.present_bytes);
    put_count(&dict, "pending_changes", 0);
    return g_variant_dict_end(&dict);
}

void delegate_revise_access(Delegate *delegate, RevisedAccess *revised)
{
    Access *access = &revised->access;
    if (g_atomic_int_get(&delegate->busy_count) > 0) {
        revised->is_dropped = TRUE;
        return;
    }
    const char *below = path_below(access->path, delegate->folder);
    if (path_below(below, GIT_ANNEX_FOLDER) == NULL)
        return;
    /* The kernel reports the target of the symlink that the user opened. */
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    const char *named = g_hash_table_lookup(delegate->paths_by_key, strrchr(below, '/') + 1);
    gboolean is_use =
        access->op == ACCESS_OPEN || access->op == ACCESS_CLOSE || access->op == ACCESS_USE;
    if (named != NULL && is_use)
        access->path = revised->own_path = g_strdup(named);
    else
        revised->is_dropped = TRUE;
}
