#include "hoard/ops/writing.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/log.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/local/files.h"
#include "hoard/local/integrity.h"
#include "hoard/local/journal.h"
#include "hoard/local/own-edits.h"
#include "hoard/local/space.h"
#include "hoard/local/unsent.h"
#include "hoard/ops/edit.h"
#include "hoard/pull/fetch.h"
#include "hoard/pull/health.h"

#define MOST_ATTEMPTS 4

/* Players open films for writing too, so a larger file is fetched only at its first write. */
#define LARGEST_FETCHED_AT_OPEN ((gint64)16 << 20)

static Result fetch_for_person(Remote *remote, gint64 id)
{
    Waiter person = {.is_person = TRUE, .cancellable = g_cancellable_get_current()};
    return fetch_file(remote, id, FETCH_ANYWAY, &person);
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
static Result start_draft(OpenFile *file, const Node *node)
{
    int fd = -1;
    RETURN_UNLESS_OK(unsent_open_draft(file->location, node, &fd));
    RETURN_UNLESS_OK(open_file_take_fd(file, fd));
    file->has_draft = TRUE;
    file->replaces_first = !node_is_on_source(node) && node->digest.hex[0] != '\0';
    file->replaces_content = node->facts.size > 0 || file->has_new_name;
    file->failed_offset = -1;
    file->sync_failure = RESULT_OK;
    mark_dirty(file, node, 0);
    return RESULT_OK;
}

/* Locked. The node's unsent file has its name on the disk. */
static Result start_in_place(OpenFile *file, Node *node)
{
    Location *location = file->location;
    /* Anew, because a copy may have been fetched again since it was opened. */
    g_autofree char *path = local_unsent_path(location, node->id, "");
    int fd = open(path, O_RDWR | O_CLOEXEC);
    RETURN_UNLESS_OK(fd >= 0 ? open_file_take_fd(file, fd) : result_from_local(errno));
    if (node->copy == COPY_HOARDED)
        unsent_adopt_link(location, node);
    if (!node_is_on_source(node))
        node->digest = (Digest){0};
    journal_note(location, node);
    mark_dirty(file, node, node->facts.size);
    return RESULT_OK;
}

/*
 * Locked. OUTCOME_NOT_HOARDED if the content must be fetched first. OUTCOME_WAITING if it is a
 * copy, or a new file that the disk may still know as a draft: see start_carefully.
 */
static Result try_to_start(OpenFile *file, gboolean empties, Node *node)
{
    if (!node_load(file->location->hoard, file->id, node) || open_file_is_superseded(file, node))
        return RESULT_CHANGED;
    if (node_is_deleted(node)) {
        if (open_file_fd(file) < 0)
            return RESULT_CHANGED;
        mark_dirty(file, node, node->facts.size);
        return RESULT_OK;
    }
    if (empties || node->facts.size == 0)
        return start_draft(file, node);
    if (node->copy == COPY_NONE)
        return RESULT_NOT_HOARDED;
    if (node->copy == COPY_HOARDED || (!node_is_on_source(node) && node->digest.hex[0] != '\0'))
        return RESULT_WAITING;
    return start_in_place(file, node);
}

/* Locked. OUTCOME_CHANGED unless its content is still what `seen` had. */
static Result load_unchanged(OpenFile *file, const Node *seen, Node *node)
{
    return node_load(file->location->hoard, file->id, node) && !node_is_deleted(node) &&
                   node->copy == seen->copy && digest_equal(&node->digest, &seen->digest)
               ? RESULT_OK
               : RESULT_CHANGED;
}

static Result link_copy(OpenFile *file, const Node *seen)
{
    Node node;
    RETURN_UNLESS_OK(load_unchanged(file, seen, &node));
    return node.copy == COPY_HOARDED ? unsent_link_copy(file->location, &node) : RESULT_OK;
}

static Result start_on_link(OpenFile *file, const Node *seen)
{
    Node node;
    RETURN_UNLESS_OK(load_unchanged(file, seen, &node));
    return start_in_place(file, &node);
}

/* After a failed start. Left behind, the link could later pass for an edit. */
static Result undo_start(OpenFile *file)
{
    Node node;
    file->is_dirty = FALSE;
    if (node_load(file->location->hoard, file->id, &node) && node.copy != COPY_UNSENT)
        unsent_discard(file->location, &node);
    return RESULT_OK;
}

/*
 * The unsent file's name, and then the commit that expects it, reach the disk before the first
 * write. Otherwise the changed file could pass for the source's version, or for a torn draft.
 */
static Result start_carefully(OpenFile *file, const Node *seen)
{
    Location *location = file->location;
    Hoard *hoard = location->hoard;
    /* Whatever its stamp says: damage would be sent along with the edit. */
    RETURN_UNLESS_OK(integrity_check(location, file->id, g_cancellable_get_current()));
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, link_copy(file, seen)));
    Result result = local_sync_folder(location, UNSENT_FOLDER);
    if (result_is_ok(result))
        result = IN_TRANSACTION(hoard, start_on_link(file, seen));
    if (result_is_ok(result))
        result = hoard_sync(hoard);
    if (!result_is_ok(result))
        log_failure("undoing the start of an edit", IN_TRANSACTION(hoard, undo_start(file)));
    return result;
}

static Result start_once(OpenFile *file, gboolean empties)
{
    Node node;
    Result result = IN_TRANSACTION(file->location->hoard, try_to_start(file, empties, &node));
    /* Its program hears that the file was not emptied, so the draft must never take its place. */
    if (result_is_failure(result) && file->has_draft) {
        file->failed_offset = 0;
        file->write_failure = result;
    }
    return result.outcome == OUTCOME_WAITING ? start_carefully(file, &node) : result;
}

/* With the file's write lock. Gets the file ready for a change. */
static Result start(Remote *remote, OpenFile *file, gboolean empties)
{
    if (file->has_draft || (file->is_dirty && !empties))
        return RESULT_OK;
    /* An upload or a download may end in the middle of it. */
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        Result result = start_once(file, empties);
        if (result.outcome == OUTCOME_NOT_HOARDED)
            RETURN_UNLESS_OK(fetch_for_person(remote, file->id));
        else if (result.outcome != OUTCOME_CHANGED)
            return result;
    }
    return RESULT_CHANGED;
}

static void note_size(OpenFile *file, gint64 size)
{
    g_auto(Transaction) transaction = transaction_begin(file->location->hoard);
    file->size = size;
    file->mtime_ns = facts_now();
}

static Result write_at(OpenFile *file, const char *data, gsize length, gint64 offset)
{
    if (offset + (gint64)length > file->size)
        RETURN_UNLESS_OK(space_claim(file->location, length, SPACE_FOR_WORK));
    int number = fd_write_at(file->fd, data, length, offset);
    /* A file with the start of a failed write at its end must never be saved. */
    if (number != 0 && ftruncate(file->fd, file->size) != 0)
        file->sync_failure = result_from_local(errno);
    return result_from_local(number);
}

Result writing_write(Remote *remote, OpenFile *file, const char *data, gsize length, gint64 offset)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&file->write_lock);
    RETURN_UNLESS_OK(start(remote, file, FALSE));
    if (offset == WRITING_APPEND)
        offset = file->size;
    gint64 end = offset + (gint64)length;
    Result result = write_at(file, data, length, offset);
    if (!result_is_ok(result)) {
        file->failed_offset = file->failed_offset < 0 ? offset : MIN(file->failed_offset, offset);
        file->write_failure = result;
        return result;
    }
    if (offset <= file->failed_offset && file->failed_offset < end)
        file->failed_offset = -1;
    note_size(file, MAX(file->size, end));
    return RESULT_OK;
}

Result writing_truncate(Remote *remote, OpenFile *file, gint64 size)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&file->write_lock);
    RETURN_UNLESS_OK(start(remote, file, size == 0));
    if (ftruncate(file->fd, size) != 0)
        return result_from_local(errno);
    if (size == 0) {
        file->failed_offset = -1;
        file->sync_failure = RESULT_OK;
    }
    note_size(file, size);
    return RESULT_OK;
}

/* Locked. */
static Result create(Location *location, const Slot *slot, guint32 mode, Node *node, int *fd)
{
    RETURN_UNLESS_OK(own_edit_add(location, slot, S_IFREG | (mode & ALLPERMS), 0, node));
    /* A rollback frees the id for another node, which must not inherit these. */
    transaction_remove_on_rollback(location->hoard,
                                   local_unsent_path(location, node->id, DRAFT_SUFFIX));
    transaction_remove_on_rollback(location->hoard,
                                   local_unsent_path(location, node->id, LABEL_SUFFIX));
    return unsent_open_draft(location, node, fd);
}

Result writing_create(Remote *remote, gint64 folder, const char *name, guint32 mode,
                      Opening *opening)
{
    Location *location = remote->location;
    *opening = (Opening){0};
    RETURN_UNLESS_OK(edit_prepare_new_name(remote, folder, name));
    Slot slot = slot_make(folder, name);
    Node node;
    auto_fd fd = -1;
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    Result result = create(location, &slot, mode, &node, &fd);
    if (!result_is_ok(result))
        return transaction_end(&transaction, result);
    opening->path = location_path_of(location, &node);
    /* For the same reason, the handle comes only after the commit. */
    RETURN_UNLESS_OK(transaction_commit_and_hold(&transaction));
    OpenFile *file = opening->file = open_file_hold(location, node.id);
    file->writers++;
    g_atomic_int_set(&file->fd, g_steal_fd(&fd));
    file->has_draft = file->is_dirty = TRUE;
    file->mtime_ns = facts_now();
    return RESULT_OK;
}

/* An edit should start from the newest version that is known of. */
static Result fetch_for_writing(Remote *remote, gint64 id)
{
    Hoard *hoard = remote->location->hoard;
    Node before;
    Node after;
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, node_require(hoard, id, &before)));
    gboolean is_worth_fetching = before.copy != COPY_NONE
                                     ? before.newer_size != NODE_IS_CURRENT
                                     : before.facts.size <= LARGEST_FETCHED_AT_OPEN;
    /* Without it, the edit starts from the copy that is here, or fails at its first write. */
    if (!is_worth_fetching || !result_is_ok(health_await_connected(remote)) ||
        !result_is_ok(fetch_for_person(remote, id)))
        return RESULT_OK;
    hoard_ask_for_fill(hoard);
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, node_require(hoard, id, &after)));
    /* The kernel must learn of another size before it writes. */
    return after.facts.size == before.facts.size ? RESULT_OK : RESULT_CHANGED;
}

Result writing_open(Remote *remote, gint64 id, gboolean empties, Opening *opening)
{
    *opening = (Opening){0};
    if (!empties)
        RETURN_UNLESS_OK(fetch_for_writing(remote, id));
    RETURN_UNLESS_OK(open_file(remote, id, TRUE, opening));
    if (!empties)
        return RESULT_OK;
    opening->is_streamed = FALSE;
    Result result = writing_truncate(remote, opening->file, 0);
    if (!result_is_ok(result))
        open_file_release(g_steal_pointer(&opening->file), TRUE);
    return result;
}
