#include "config.h"

#include "service/delegates/delegate.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "service/filler.h"
#include "service/methods.h"

/* The views wait while the index is written. */
#define FILES_PER_COMMIT 500

static GHashTable *paths_by_key_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

Delegate *delegate_new(Agent *agent, gint64 id, const char *name, const char *folder,
                       const Tool *tool, const char *command)
{
    Delegate *delegate = g_atomic_rc_box_new(Delegate);
    *delegate = (Delegate){agent, id, g_strdup(name), g_strdup(folder), tool, g_strdup(command)};
    delegate->paths_by_key = paths_by_key_new();
    g_mutex_init(&delegate->listing_turn);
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
    g_mutex_clear(&delegate->listing_turn);
    g_mutex_clear(&delegate->lock);
}

void delegate_unref(Delegate *delegate)
{
    g_atomic_rc_box_release_full(delegate, delegate_clear);
}

gint64 delegate_location_id(const Delegate *delegate)
{
    return -delegate->id;
}

static void load_totals(Delegate *delegate)
{
    Hoard *hoard = delegate->agent->hoard;
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "delegated-totals", "i", delegate->id);
    if (db_next(rows)) {
        g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
        delegate->files = db_int(rows, 0);
        delegate->bytes = db_int(rows, 1);
        delegate->present_bytes = db_int(rows, 2);
    }
    db_rows_finish(rows);
    hoard_commit(hoard, 0);
}

void delegate_load(Delegate *delegate)
{
    Hoard *hoard = delegate->agent->hoard;
    GHashTable *paths = paths_by_key_new();
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "delegated-keys", "i", delegate->id);
    while (db_next(rows))
        g_hash_table_insert(paths, g_strdup(db_string(rows, 0)), g_strdup(db_string(rows, 1)));
    db_rows_finish(rows);
    hoard_commit(hoard, 0);
    load_totals(delegate);

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    g_hash_table_unref(delegate->paths_by_key);
    delegate->paths_by_key = paths;
}

static void note_outcome(Delegate *delegate, const GError *error)
{
    if (g_error_matches(error, HOARDER_ERROR, HOARDER_ERROR_CANCELLED))
        return;
    g_mutex_lock(&delegate->lock);
    g_free(delegate->problem);
    delegate->problem = error != NULL ? g_strdup(error->message) : NULL;
    g_mutex_unlock(&delegate->lock);
    hoard_notify_changed(delegate->agent->hoard);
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
    observer_flush(delegate->agent->observer);
    g_atomic_int_inc(&delegate->busy_count);
    gboolean is_done = action(&call, files, error);
    observer_flush(delegate->agent->observer);
    g_atomic_int_add(&delegate->busy_count, -1);
    if (!is_done)
        g_prefix_error(error, _("The tool of “%s” failed: "), delegate->name);
    return is_done;
}

/* Locked. */
static void put_entry(Delegate *delegate, const char *path, const ToolFile *file, gint64 listing,
                      GHashTable *folders)
{
    g_autofree char *folder = g_path_get_dirname(path);
    ToolFile facts = file != NULL ? *file : (ToolFile){0};
    db_run(delegate->agent->hoard->db, "put-delegated", "issdidsi", delegate->id, path, folder,
           file == NULL, (gint64)facts.size, facts.is_present, facts.key, listing);
    if (!g_str_equal(path, delegate->folder) && g_hash_table_add(folders, g_strdup(folder)))
        put_entry(delegate, folder, NULL, listing, folders);
}

static gboolean store(Delegate *delegate, const GPtrArray *files, const Progress *progress,
                      GError **error)
{
    Hoard *hoard = delegate->agent->hoard;
    g_autoptr(GHashTable) folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    hoard_begin(hoard);
    gint64 listing = db_get_int(hoard->db, "next-delegated-listing", "i", delegate->id);
    put_entry(delegate, delegate->folder, NULL, listing, folders);
    for (guint i = 0; i < files->len; i++) {
        const ToolFile *file = files->pdata[i];
        g_autofree char *path = path_join(delegate->folder, file->path);
        put_entry(delegate, path, file, listing, folders);
        if ((i + 1) % FILES_PER_COMMIT != 0)
            continue;
        int number = hoard_commit(hoard, 0);
        if (number != 0)
            return fail_filling(error, number);
        progress_report(progress, "indexing", i + 1, files->len);
        hoard_begin(hoard);
    }
    db_run(hoard->db, "remove-delegated-before", "ii", delegate->id, listing);
    int number = hoard_commit(hoard, 0);
    delegate_load(delegate);
    return number == 0 || fail_filling(error, number);
}

/* A server that is half there may well answer with nothing. */
static gboolean check_not_emptied(Delegate *delegate, const GPtrArray *files, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    return files->len > 0 || delegate->files == 0 ||
           fail(error, HOARDER_ERROR_OFFLINE, _("The tool of “%s” lists no files any more."),
                delegate->name);
}

gboolean delegate_refresh(Delegate *delegate, const Progress *progress, GError **error)
{
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&delegate->listing_turn);
    g_autoptr(GPtrArray) files = tool_files_new();
    ToolCall call = {.cancellable = progress_cancellable(progress)};
    GError *cause = NULL;
    progress_report(progress, "indexing", 0, 0);
    gboolean is_done = call_tool(delegate, delegate->tool->list, call, files, &cause) &&
                       check_not_emptied(delegate, files, &cause) &&
                       store(delegate, files, progress, &cause);
    note_outcome(delegate, cause);
    if (!is_done)
        g_propagate_error(error, cause);
    return is_done;
}

int delegate_transfer(Delegate *delegate, ToolAction *action, ToolCall call, GPtrArray *files)
{
    Hoard *hoard = delegate->agent->hoard;
    g_autoptr(GError) error = NULL;
    if (!call_tool(delegate, action, call, files, &error))
        note_outcome(delegate, error);
    int number = 0;
    for (guint next = 0; number == 0 && next < files->len;) {
        hoard_begin(hoard);
        for (guint end = MIN(next + FILES_PER_COMMIT, files->len); next < end; next++) {
            const ToolFile *file = files->pdata[next];
            g_autofree char *path = path_join(delegate->folder, file->path);
            db_run(hoard->db, "set-delegated-present", "issd", delegate->id, path, file->key,
                   file->is_present);
        }
        number = hoard_commit(hoard, 0);
    }
    load_totals(delegate);
    hoard_notify_changed(hoard);
    return g_cancellable_is_cancelled(call.cancellable) ? ECANCELED : number;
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
    put_count(&dict, "files", delegate->files);
    put_count(&dict, "bytes", delegate->bytes);
    put_count(&dict, "hoard_bytes", delegate->present_bytes);
    put_count(&dict, "pending_changes", 0);
    return g_variant_dict_end(&dict);
}

void delegate_revise_access(Delegate *delegate, const char *below, Access *access, char **path,
                            gboolean *is_kept)
{
    if (g_atomic_int_get(&delegate->busy_count) > 0) {
        *is_kept = FALSE;
        return;
    }
    if (path_below(below, GIT_ANNEX_FOLDER) == NULL)
        return;
    /* The kernel reports the target of the symlink that the user opened. */
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&delegate->lock);
    const char *named = g_hash_table_lookup(delegate->paths_by_key, strrchr(below, '/') + 1);
    gboolean is_use =
        access->op == ACCESS_OPEN || access->op == ACCESS_CLOSE || access->op == ACCESS_USE;
    if (named != NULL && is_use)
        access->path = *path = g_strdup(named);
    else
        *is_kept = FALSE;
}
