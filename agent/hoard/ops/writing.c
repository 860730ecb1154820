#include "hoard/ops/writing.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/task-group.h"
#include "hoard/local/bundle.h"
#include "hoard/local/copies.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "hoard/ops/edit.h"
#include "hoard/pull/fetch.h"
#include "hoard/pull/health.h"
#include "rescue/salvage.h"

/* Players open films for writing too, so a larger file is fetched only at its first write. */
#define LARGEST_FETCHED_AT_OPEN ((gint64)16 << 20)

static int fetch_for_person(Location *location, gint64 id)
{
    Waiter person = {.is_person = TRUE, .cancellable = g_cancellable_get_current()};
    return fetch_file(location, id, FETCH_ANYWAY, &person);
}

/* Locked. */
static void mark_dirty(OpenFile *file, const Node *node, gint64 size)
{
    Hoard *hoard = file->location->hoard;
    file->is_dirty = TRUE;
    file->is_synced = FALSE;
    file->size = size;
    file->mtime_ns = facts_now();
    g_hash_table_remove(hoard->uploads, ID_KEY(file->id));
    bundle_note_change(hoard, node->place.parent);
}

/* Locked. */
static int start_draft(OpenFile *file, const Node *node)
{
    int error = open_file_take_fd(file, unsent_open_draft(file->location, node));
    if (error != 0)
        return error;
    file->has_draft = TRUE;
    file->replaces_content = node->facts.size > 0;
    file->failed_offset = -1;
    mark_dirty(file, node, 0);
    return 0;
}

/* Locked. */
static int start_in_place(OpenFile *file, Node *node)
{
    Location *location = file->location;
    int error = node->copy == COPY_HOARDED ? unsent_from_copy(location, node) : 0;
    if (error != 0)
        return error;
    journal_note(location, node);
    /* Anew, because a copy may have been fetched again since it was opened. */
    g_autofree char *path = unsent_path(location, node->id, "");
    int fd = open(path, O_RDWR | O_CLOEXEC);
    error = open_file_take_fd(file, fd >= 0 ? fd : -errno);
    if (error == 0)
        mark_dirty(file, node, node->facts.size);
    return error;
}

/* Locked. Fails with ENODATA if the content must be fetched first. */
static int try_to_start(OpenFile *file, gboolean empties, gboolean *was_hoarded)
{
    Node node;
    if (!node_load(file->location->hoard, file->id, &node) || file->is_superseded)
        return ESTALE;
    if (node_is_deleted(&node)) {
        if (file->fd < 0)
            return ESTALE;
        mark_dirty(file, &node, node.facts.size);
        return 0;
    }
    if (empties || node.facts.size == 0)
        return start_draft(file, &node);
    *was_hoarded = node.copy == COPY_HOARDED;
    return node.copy != COPY_NONE ? start_in_place(file, &node) : ENODATA;
}

static int start_once(OpenFile *file, gboolean empties)
{
    Hoard *hoard = file->location->hoard;
    gboolean was_hoarded = FALSE;
    hoard_begin(hoard);
    int error = hoard_commit(hoard, try_to_start(file, empties, &was_hoarded));
    if (!was_hoarded)
        return error;
    /* Until its new name is on the disk, the file could pass for the source's version. */
    if (error == 0)
        error = unsent_sync_folder(file->location);
    hoard_begin(hoard);
    file->is_dirty = error == 0;
    return hoard_commit(hoard, error);
}

/* With the file's write lock. Gets the file ready for a change. */
static int start(OpenFile *file, gboolean empties)
{
    if (file->has_draft || (file->is_dirty && !empties))
        return 0;
    int error = start_once(file, empties);
    if (error == ENODATA && (error = fetch_for_person(file->location, file->id)) == 0)
        error = start_once(file, empties);
    return error == ENODATA || error == EAGAIN ? ESTALE : error;
}

static void note_size(OpenFile *file, gint64 size)
{
    hoard_begin(file->location->hoard);
    file->size = size;
    file->mtime_ns = facts_now();
    hoard_commit(file->location->hoard, 0);
}

int writing_write(OpenFile *file, const char *data, gsize length, gint64 offset)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&file->write_lock);
    int error = start(file, FALSE);
    if (error != 0)
        return error;
    if (offset == WRITING_APPEND)
        offset = file->size;
    gint64 end = offset + (gint64)length;
    if (end > file->size && !copies_disk_can_take_write(file->location, length))
        error = ENOSPC;
    else if ((error = fd_write_at(file->fd, data, length, offset)) != 0 &&
             ftruncate(file->fd, file->size) != 0)
        error = errno;
    if (error != 0) {
        file->failed_offset = file->failed_offset < 0 ? offset : MIN(file->failed_offset, offset);
        file->failure = error;
        return error;
    }
    if (offset <= file->failed_offset && file->failed_offset < end)
        file->failed_offset = -1;
    note_size(file, MAX(file->size, end));
    return 0;
}

int writing_truncate(OpenFile *file, gint64 size)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&file->write_lock);
    int error = start(file, size == 0);
    if (error != 0 || ftruncate(file->fd, size) != 0)
        return error != 0 ? error : errno;
    if (size == 0)
        file->failed_offset = -1;
    note_size(file, size);
    return 0;
}

/* Locked. */
static int store(OpenFile *file)
{
    Location *location = file->location;
    Node node;
    if (!node_load(location->hoard, file->id, &node))
        return ESTALE;
    if (!node_is_deleted(&node)) {
        g_autofree char *draft = unsent_path(location, file->id, DRAFT_SUFFIX);
        g_autofree char *path = unsent_path(location, file->id, "");
        if (file->has_draft && rename(draft, path) != 0)
            return errno;
        copies_discard(location, &node);
        node.copy = COPY_UNSENT;
        node.newer_size = NODE_IS_CURRENT;
    }
    file->has_draft = FALSE;
    node.facts.size = file->size;
    node.facts.mtime_ns = file->mtime_ns;
    journal_note(location, &node);
    return 0;
}

typedef struct {
    Location *location;
    int folder_error;
    int database_error;
} Syncs;

static void run_sync(TaskGroup *group, gpointer error, gpointer data)
{
    Syncs *syncs = data;
    if (error == &syncs->folder_error)
        syncs->folder_error = unsent_sync_folder(syncs->location);
    else
        syncs->database_error = db_sync(syncs->location->hoard->db);
}

/* A file that replaces nothing needs no order among its three syncs, so they share one wait. */
static int commit_first_content(OpenFile *file)
{
    Hoard *hoard = file->location->hoard;
    hoard_begin(hoard);
    int error = hoard_commit(hoard, store(file));
    if (error != 0)
        return error;
    Syncs syncs = {file->location};
    TaskGroup *group = task_group_new(2, run_sync, &syncs);
    task_group_add(group, &syncs.folder_error);
    task_group_add(group, &syncs.database_error);
    error = fdatasync(file->fd) == 0 ? 0 : errno;
    task_group_finish(group);
    return error != 0 ? error : MAX(syncs.folder_error, syncs.database_error);
}

static int commit_content(OpenFile *file)
{
    Hoard *hoard = file->location->hoard;
    gboolean had_draft = file->has_draft;
    if (fdatasync(file->fd) != 0)
        return errno;
    hoard_begin(hoard);
    int error = hoard_commit(hoard, store(file));
    if (error == 0 && had_draft)
        error = unsent_sync_folder(file->location);
    return error != 0 ? error : db_sync(hoard->db);
}

/* With the file's write lock. */
static int commit(OpenFile *file, gboolean is_synced)
{
    Hoard *hoard = file->location->hoard;
    /* Better the old content than the start of the new. */
    if (file->has_draft && file->replaces_content && file->failed_offset >= 0)
        return file->failure;
    int error = !file->is_dirty                              ? db_sync(hoard->db)
                : file->has_draft && !file->replaces_content ? commit_first_content(file)
                                                             : commit_content(file);
    if (error != 0)
        return error;
    hoard_begin(hoard);
    file->is_dirty = FALSE;
    file->is_synced |= is_synced;
    return hoard_commit(hoard, 0);
}

int writing_commit(OpenFile *file, CommitCause cause)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&file->write_lock);
    /* A shell's "> file" empties it and closes a duplicate, before the first byte is written. */
    gboolean has_not_begun =
        file->has_draft && file->replaces_content && file->size == 0 && file->failed_offset < 0;
    if (cause == COMMIT_CLOSE && (!file->is_dirty || has_not_begun))
        return 0;
    return commit(file, cause == COMMIT_SYNC);
}

int writing_commit_at(Location *location, const Slot *slot)
{
    Hoard *hoard = location->hoard;
    Node node;
    hoard_begin(hoard);
    OpenFile *file = node_load_at(hoard, slot->parent, slot->name, &node)
                         ? open_files_find(hoard, node.id)
                         : NULL;
    file = file != NULL && file->has_draft ? open_file_hold(location, node.id) : NULL;
    int error = hoard_commit(hoard, 0);
    if (file == NULL)
        return error;
    g_mutex_lock(&file->write_lock);
    error = commit(file, FALSE);
    g_mutex_unlock(&file->write_lock);
    open_file_release(file);
    return error;
}

void writing_abandon(OpenFile *file)
{
    hoard_begin(file->location->hoard);
    file->writers--;
    hoard_commit(file->location->hoard, 0);
    open_file_release(file);
}

int writing_close(OpenFile *file, gboolean has_written)
{
    g_mutex_lock(&file->write_lock);
    hoard_begin(file->location->hoard);
    gboolean is_last = file->writers == 1;
    hoard_commit(file->location->hoard, 0);
    int error =
        file->is_dirty && (is_last || has_written || !file->has_draft) ? commit(file, FALSE) : 0;
    hoard_begin(file->location->hoard);
    file->writers--;
    hoard_commit(file->location->hoard, 0);
    g_mutex_unlock(&file->write_lock);
    open_file_release(file);
    return error;
}

int writing_create(Location *location, gint64 folder, const char *name, guint32 mode,
                   Opening *opening)
{
    Hoard *hoard = location->hoard;
    *opening = (Opening){0};
    int error = edit_prepare_name(location, folder, name);
    if (error != 0)
        return error;
    Slot slot = slot_make(folder, name);
    Node node;
    hoard_begin(hoard);
    error = edit_add_node(location, &slot, S_IFREG | (mode & ALLPERMS), 0, &node);
    if (error == 0) {
        opening->file = open_file_hold(location, node.id);
        opening->file->writers++;
        opening->path = location_path_of(location, &node);
        if ((error = start_draft(opening->file, &node)) != 0)
            edit_remove_node(location, &node);
    }
    error = hoard_commit(hoard, error);
    if (error != 0)
        g_clear_pointer(&opening->file, writing_abandon);
    return error;
}

/* An edit should start from the newest version that is known of. */
static int fetch_for_writing(Location *location, gint64 id)
{
    Node before;
    Node after;
    hoard_begin(location->hoard);
    gboolean is_known = node_load(location->hoard, id, &before);
    int error = hoard_commit(location->hoard, is_known ? 0 : ESTALE);
    gboolean is_current =
        is_known && before.copy != COPY_NONE && before.newer_size == NODE_IS_CURRENT;
    if (error != 0 || is_current ||
        (before.copy == COPY_NONE && before.facts.size > LARGEST_FETCHED_AT_OPEN) ||
        !health_await_connected(location) || fetch_for_person(location, id) != 0)
        return error;
    hoard_ask_for_fill(location->hoard);
    hoard_begin(location->hoard);
    /* The kernel must learn of another size before it writes. */
    is_current = node_load(location->hoard, id, &after) && after.facts.size == before.facts.size;
    return hoard_commit(location->hoard, is_current ? 0 : ESTALE);
}

int writing_open(Location *location, gint64 id, gboolean empties, Opening *opening)
{
    *opening = (Opening){0};
    int error = empties ? 0 : fetch_for_writing(location, id);
    if (error != 0 || (error = open_file(location, id, TRUE, opening)) != 0 || !empties)
        return error;
    opening->is_streamed = FALSE;
    error = writing_truncate(opening->file, 0);
    if (error != 0)
        g_clear_pointer(&opening->file, writing_abandon);
    return error;
}
