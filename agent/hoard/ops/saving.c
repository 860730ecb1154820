#include "hoard/ops/saving.h"

#include <errno.h>
#include <unistd.h>

#include "base/task-group.h"
#include "hoard/index/intents.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/files.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "hoard/ops/open.h"

/* Beyond this, reading a new file for its digest would take longer than the waits that it saves. */
#define LARGEST_SAVED_AT_ONCE ((gint64)4 << 20)

static Result sync_content(OpenFile *file)
{
    if (result_is_ok(file->sync_failure) && fdatasync(file->fd) != 0)
        file->sync_failure = result_from_local(errno);
    return file->sync_failure;
}

/* Locked. */
static Result install_draft(OpenFile *file)
{
    Node node;
    RETURN_UNLESS_OK(node_require(file->location->hoard, file->id, &node));
    if (!node_is_deleted(&node))
        RETURN_UNLESS_OK(unsent_install_draft(file->location, file->id));
    file->has_draft = FALSE;
    file->has_new_name = TRUE;
    return RESULT_OK;
}

/* Locked. */
static Result record(OpenFile *file, gboolean keeps_digest)
{
    Location *location = file->location;
    Node node;
    RETURN_UNLESS_OK(node_require(location->hoard, file->id, &node));
    if (!node_is_deleted(&node)) {
        copies_discard(location, &node);
        node.copy = COPY_UNSENT;
        node.newer_size = NODE_IS_CURRENT;
    }
    if (!keeps_digest && !node_is_on_source(&node))
        node.digest = (Digest){0};
    node.facts.size = file->size;
    node.facts.mtime_ns = file->mtime_ns;
    journal_note(location, &node);
    return RESULT_OK;
}

/*
 * Content, name and commit reach the disk in that order. So the unsent file is always a whole
 * version, and hoard.db never expects one that is not there.
 */
static Result save_in_order(OpenFile *file)
{
    Hoard *hoard = file->location->hoard;
    RETURN_UNLESS_OK(sync_content(file));
    /* The commit that expects the first content comes before the name that its digest will miss. */
    if (file->has_draft && file->replaces_first)
        RETURN_UNLESS_OK(hoard_sync(hoard));
    if (file->has_draft)
        RETURN_UNLESS_OK(IN_TRANSACTION(hoard, install_draft(file)));
    if (file->has_new_name)
        RETURN_UNLESS_OK(local_sync_folder(file->location, UNSENT_FOLDER));
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, record(file, FALSE)));
    return hoard_sync(hoard);
}

/* Locked. OUTCOME_NOTHING_TO_DO unless the source has never had the file, and is not getting it. */
static Result load_new(OpenFile *file, Node *node)
{
    Hoard *hoard = file->location->hoard;
    return node_load(hoard, file->id, node) && !node_is_on_source(node) && !node_is_deleted(node) &&
                   !intents_has(hoard, file->id)
               ? RESULT_OK
               : RESULT_NOTHING_TO_DO;
}

static Result note_digest(OpenFile *file, const Digest *digest)
{
    Node node;
    RETURN_UNLESS_OK(load_new(file, &node));
    node.digest = *digest;
    node_save(file->location->hoard, &node);
    return RESULT_OK;
}

static Result install_and_record(OpenFile *file)
{
    Node node;
    RETURN_UNLESS_OK(load_new(file, &node));
    RETURN_UNLESS_OK(install_draft(file));
    return record(file, TRUE);
}

typedef struct {
    Location *location;
    Result folder;
    Result database;
} Syncs;

static void run_sync(TaskGroup *group, gpointer result, gpointer data)
{
    Syncs *syncs = data;
    if (result == &syncs->folder)
        syncs->folder = local_sync_folder(syncs->location, UNSENT_FOLDER);
    else
        syncs->database = hoard_sync(syncs->location->hoard);
}

/*
 * A new file replaces nothing, so its three syncs share one wait: of the draft, of the draft's
 * name, and of a commit with its digest. By that digest recovery tells a whole draft from one that
 * a power cut has torn. What follows need not reach the disk before the save returns.
 */
static Result save_at_once(OpenFile *file)
{
    Hoard *hoard = file->location->hoard;
    Digest digest;
    RETURN_UNLESS_OK(local_digest(file->fd, NULL, &digest));
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, note_digest(file, &digest)));
    Syncs syncs = {file->location};
    TaskGroup *group = task_group_new(2, run_sync, &syncs);
    task_group_add(group, &syncs.folder);
    task_group_add(group, &syncs.database);
    Result content = sync_content(file);
    task_group_finish(group);
    RETURN_UNLESS_OK(content);
    RETURN_UNLESS_OK(syncs.folder);
    RETURN_UNLESS_OK(syncs.database);
    return IN_TRANSACTION(hoard, install_and_record(file));
}

static Result save_writes(OpenFile *file)
{
    RETURN_UNLESS_OK(file->sync_failure);
    gboolean may_be_new = file->has_draft && !file->replaces_content && !file->has_new_name &&
                          file->size <= LARGEST_SAVED_AT_ONCE;
    Result result = may_be_new ? save_at_once(file) : RESULT_NOTHING_TO_DO;
    return result.outcome == OUTCOME_NOTHING_TO_DO ? save_in_order(file) : result;
}

/* With the file's write lock. */
static Result save(OpenFile *file, gboolean is_synced)
{
    Hoard *hoard = file->location->hoard;
    /* Better the old content than the start of the new. */
    if (file->has_draft && file->replaces_content && file->failed_offset >= 0)
        return file->write_failure;
    RETURN_UNLESS_OK(file->is_dirty ? save_writes(file) : hoard_sync(hoard));
    g_auto(Transaction) transaction = transaction_begin(hoard);
    file->is_dirty = file->has_new_name = FALSE;
    file->is_synced |= is_synced;
    return RESULT_OK;
}

Result saving_commit(OpenFile *file, SaveCause cause)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&file->write_lock);
    /* A shell's "> file" empties it and closes a duplicate, before the first byte is written. */
    gboolean has_not_begun =
        file->has_draft && file->replaces_content && file->size == 0 && file->failed_offset < 0;
    if (cause == SAVE_FOR_CLOSE && (!file->is_dirty || has_not_begun))
        return RESULT_OK;
    return save(file, cause == SAVE_FOR_SYNC);
}

Result saving_commit_at(Location *location, const Slot *slot)
{
    Hoard *hoard = location->hoard;
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    OpenFile *file = node_load_at(hoard, slot->parent, slot->name, &node)
                         ? open_files_find(hoard, node.id)
                         : NULL;
    if (file == NULL || !(file->has_draft || file->has_new_name))
        return transaction_commit(&transaction);
    open_file_hold(location, node.id);
    transaction_clear(&transaction);

    g_mutex_lock(&file->write_lock);
    Result result = save(file, FALSE);
    g_mutex_unlock(&file->write_lock);
    open_file_release(file, FALSE);
    return result;
}

Result saving_close(OpenFile *file, gboolean has_written)
{
    Hoard *hoard = file->location->hoard;
    g_mutex_lock(&file->write_lock);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_last = file->writers == 1;
    transaction_clear(&transaction);
    gboolean saves = file->is_dirty && (is_last || has_written || !file->has_draft);
    Result result = saves ? save(file, FALSE) : RESULT_OK;
    /* Under the write lock, so that of two that close at once, one knows that it is the last. */
    transaction = transaction_begin(hoard);
    file->writers--;
    transaction_clear(&transaction);
    g_mutex_unlock(&file->write_lock);
    open_file_release(file, FALSE);
    return result;
}
