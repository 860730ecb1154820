#include "config.h"

#include "hoard/index/transaction.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdio.h>
#include <unistd.h>

#include "base/error.h"
#include "base/log.h"
#include "hoard/index/node-cache.h"

typedef struct {
    char *path;
    char *destination; /* NULL to remove it */
    gboolean is_on_commit;
} FileAction;

static void file_action_clear(gpointer data)
{
    FileAction *action = data;
    g_free(action->path);
    g_free(action->destination);
}

GArray *file_actions_new(void)
{
    GArray *actions = g_array_new(FALSE, FALSE, sizeof(FileAction));
    g_array_set_clear_func(actions, file_action_clear);
    return actions;
}

static void add_action(Hoard *hoard, FileAction action)
{
    hoard_assert_locked(hoard);
    g_array_append_val(hoard->file_actions, action);
}

void transaction_remove_on_commit(Hoard *hoard, char *path)
{
    add_action(hoard, (FileAction){path, NULL, TRUE});
}

void transaction_move_on_commit(Hoard *hoard, char *path, char *destination)
{
    add_action(hoard, (FileAction){path, destination, TRUE});
}

void transaction_remove_on_rollback(Hoard *hoard, char *path)
{
    add_action(hoard, (FileAction){path, NULL, FALSE});
}

static Result perform(Hoard *hoard, const FileAction *action)
{
    /* On a full disk even a name may not fit. Then the file goes now, after its commit. */
    if (action->destination != NULL && rename(action->path, action->destination) != 0 &&
        (access(action->path, F_OK) == 0 || errno != ENOENT))
        RETURN_UNLESS_OK(result_from_local(db_sync(hoard->db)));
    /* Also after a rename, which does nothing if both names are links to one file. */
    return result_from_local(unlink(action->path) == 0 || errno == ENOENT ? 0 : errno);
}

static void perform_file_actions(Hoard *hoard, gboolean is_committed)
{
    for (guint i = 0; i < hoard->file_actions->len; i++) {
        const FileAction *action = &g_array_index(hoard->file_actions, FileAction, i);
        if (action->is_on_commit == is_committed)
            log_failure("removing a local file", perform(hoard, action));
    }
    if (hoard->file_actions->len > 0)
        g_array_set_size(hoard->file_actions, 0);
}

static void unlock(Transaction *transaction)
{
    Hoard *hoard = g_steal_pointer(&transaction->hoard);
    g_atomic_pointer_set(&hoard->lock_holder, NULL);
    g_mutex_unlock(&hoard->lock);
}

static void forget_what_was_read(Hoard *hoard)
{
    node_cache_clear(hoard->nodes);
    g_hash_table_remove_all(hoard->folder_paths);
}

static gboolean commit(Hoard *hoard, GError **error)
{
    gboolean is_committed = db_commit(hoard->db, error);
    if (!is_committed)
        forget_what_was_read(hoard);
    perform_file_actions(hoard, is_committed);
    return is_committed;
}

static Result commit_with_result(Hoard *hoard)
{
    g_autoptr(GError) error = NULL;
    if (commit(hoard, &error))
        return RESULT_OK;
    log_event("database-failure", NULL, NULL, "%s", error->message);
    return result_from_local(g_error_matches(error, DB_ERROR, DB_ERROR_FULL) ? ENOSPC : EIO);
}

Transaction transaction_begin(Hoard *hoard)
{
    g_assert(g_atomic_pointer_get(&hoard->lock_holder) != g_thread_self());
    g_mutex_lock(&hoard->lock);
    g_atomic_pointer_set(&hoard->lock_holder, g_thread_self());
    db_begin(hoard->db);
    return (Transaction){hoard};
}

Result transaction_check(Hoard *hoard)
{
    return result_from_local(db_has_failed(hoard_db(hoard)) ? EIO : 0);
}

Result transaction_end(Transaction *transaction, Result result)
{
    if (result_is_failure(result) && !db_has_failed(transaction->hoard->db)) {
        transaction_clear(transaction);
        return result;
    }
    Result committed = commit_with_result(transaction->hoard);
    unlock(transaction);
    return result_is_ok(committed) ? result : committed;
}

Result transaction_commit_and_hold(Transaction *transaction)
{
    Result result = commit_with_result(transaction->hoard);
    db_begin(transaction->hoard->db);
    return result;
}

Result transaction_commit(Transaction *transaction)
{
    return transaction_end(transaction, RESULT_OK);
}

gboolean transaction_commit_durably(Transaction *transaction, GError **error)
{
    Hoard *hoard = transaction->hoard;
    gboolean is_committed = commit(hoard, error);
    unlock(transaction);
    if (!is_committed)
        return FALSE;
    hoard_notify_changed(hoard);
    int number = db_sync(hoard->db);
    return number == 0 || fail_errno(error, number, _("Cannot write to the local disk"));
}

void transaction_clear(Transaction *transaction)
{
    Hoard *hoard = transaction->hoard;
    if (hoard == NULL)
        return;
    if (db_has_written(hoard->db) || db_has_failed(hoard->db))
        forget_what_was_read(hoard);
    db_rollback(hoard->db);
    perform_file_actions(hoard, FALSE);
    unlock(transaction);
}
