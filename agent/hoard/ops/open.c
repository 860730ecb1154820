#include "hoard/ops/open.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/log.h"
#include "hoard/index/node-cache.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/files.h"
#include "hoard/local/integrity.h"
#include "hoard/local/journal.h"
#include "hoard/local/recovery.h"
#include "hoard/local/unsent.h"
#include "hoard/pull/stream.h"

/* Locked. OUTCOME_NOT_HOARDED if the node has no local content. */
static Result open_content(Location *location, Node *node, int *fd, gboolean *needs_check)
{
    if (node->copy == COPY_NONE)
        return RESULT_NOT_HOARDED;
    *fd = node_cache_take_fd(location->hoard->nodes, node->id);
    gboolean was_checked = *fd >= 0;
    if (*fd < 0) {
        g_autofree char *path = local_content_path(location, node);
        *fd = open(path, O_RDWR | O_CLOEXEC);
    }
    if (*fd < 0 && (errno != ENOENT || node->copy == COPY_UNSENT))
        return result_from_local(errno);
    if (*fd < 0) {
        copies_discard(location, node);
        node_save(location->hoard, node);
        return RESULT_NOT_HOARDED;
    }
    struct stat status;
    /* After a save whose commit failed, the kernel would cut the new content to the old size. */
    if (node->copy == COPY_UNSENT && fstat(*fd, &status) == 0 && status.st_size != node->facts.size)
        RETURN_UNLESS_OK(recovery_settle_file(location, node));
    *needs_check = node->copy == COPY_HOARDED &&
                   (fstat(*fd, &status) != 0 || !integrity_is_stamped(&status) ||
                    status.st_size != node->facts.size ||
                    (!was_checked && status.st_size <= INTEGRITY_LARGEST_ALWAYS_READ));
    return RESULT_OK;
}

/* Locked. Takes `*stream` if it needs one. OUTCOME_NOT_HOARDED if it does and there is none. */
static Result attach(Location *location, gint64 id, gboolean is_writer, Stream **stream,
                     Opening *opening, Digest *unchecked)
{
    OpenFile *file = open_files_find(location->hoard, id);
    Node node;
    if (!node_load(location->hoard, id, &node) || open_file_is_superseded(file, &node))
        return RESULT_CHANGED;
    if (opening->path == NULL)
        opening->path = location_path_of(location, &node);
    opening->size = node.facts.size;

    auto_fd fd = -1;
    gboolean needs_check = FALSE;
    Result result = file != NULL && open_file_fd(file) >= 0
                        ? RESULT_OK
                        : open_content(location, &node, &fd, &needs_check);
    opening->is_streamed = result.outcome == OUTCOME_NOT_HOARDED && *stream != NULL;
    if (!opening->is_streamed)
        RETURN_UNLESS_OK(result);
    file = opening->file = open_file_hold(location, id);
    file->writers += is_writer;
    if (fd >= 0) {
        g_atomic_int_set(&file->is_unchecked, needs_check);
        RETURN_UNLESS_OK(open_file_take_fd(file, g_steal_fd(&fd)));
        file->opened_copy = node.copy == COPY_HOARDED ? node.digest : (Digest){0};
    } else if (opening->is_streamed && file->stream == NULL) {
        file->needs_source = stream_needs_source(*stream);
        g_atomic_pointer_set(&file->stream, g_steal_pointer(stream));
    }
    *unchecked = g_atomic_int_get(&file->is_unchecked) ? file->opened_copy : (Digest){0};
    return RESULT_OK;
}

/* OUTCOME_NOT_HOARDED if the copy is damaged. */
static Result check_copy(OpenFile *file, gint64 size, const Digest *expected)
{
    int fd = open_file_fd(file);
    struct stat status;
    Digest digest = {0};
    /* The short way spares a small file a second opening, and the writing of a new stamp. */
    gboolean is_sound = size <= INTEGRITY_LARGEST_ALWAYS_READ && fstat(fd, &status) == 0 &&
                        integrity_is_stamped(&status) &&
                        result_is_ok(local_digest(fd, NULL, &digest)) &&
                        digest_equal(&digest, expected);
    if (!is_sound)
        RETURN_UNLESS_OK(integrity_check(file->location, file->id, NULL));
    /* Another thread may have found the damage first. */
    if (open_file_fd(file) < 0)
        return RESULT_NOT_HOARDED;
    g_atomic_int_set(&file->is_unchecked, FALSE);
    return RESULT_OK;
}

static Result try_to_open(Location *location, gint64 id, gboolean is_writer, Stream **stream,
                          Opening *opening)
{
    Digest unchecked = {0};
    Result result = IN_TRANSACTION(location->hoard,
                                   attach(location, id, is_writer, stream, opening, &unchecked));
    if (result_is_ok(result) && unchecked.hex[0] != '\0')
        result = check_copy(opening->file, opening->size, &unchecked);
    if (!result_is_ok(result) && opening->file != NULL)
        open_file_release(g_steal_pointer(&opening->file), is_writer);
    return result;
}

Result open_file(Remote *remote, gint64 id, gboolean is_writer, Opening *opening)
{
    g_autoptr(Stream) stream = NULL;
    *opening = (Opening){0};
    Result result = try_to_open(remote->location, id, is_writer, &stream, opening);
    if (result.outcome != OUTCOME_NOT_HOARDED)
        return result;
    RETURN_UNLESS_OK(stream_open(remote, id, &stream));
    result = try_to_open(remote->location, id, is_writer, &stream, opening);
    return result.outcome == OUTCOME_NOT_HOARDED ? RESULT_CHANGED : result;
}

Result open_file_read(OpenFile *file, char *buffer, gsize *length, gint64 offset)
{
    int fd = open_file_fd(file);
    Stream *stream = g_atomic_pointer_get(&file->stream);
    if (fd < 0)
        return stream != NULL ? stream_read(stream, buffer, length, offset)
                              : result_from_local(EIO);
    gssize count = fd_read_at(fd, buffer, *length, offset);
    *length = MAX(count, 0);
    return result_from_local(count < 0 ? (int)-count : 0);
}

/* Locked. Undoes writes that could not be committed, as far as they can be undone. */
static Result give_up_writes(OpenFile *file, Node *node)
{
    Location *location = file->location;
    view_cache_invalidate_node(location->view_cache, file->id);
    if (!file->has_draft && node->copy == COPY_UNSENT) {
        if (!result_is_ok(file->sync_failure))
            g_hash_table_add(location->hoard->unsynced, ID_KEY(file->id));
        node->facts.size = file->size;
        return RESULT_OK;
    }
    g_autofree char *path =
        local_unsent_path(location, file->id, file->has_draft ? DRAFT_SUFFIX : "");
    g_autofree char *name = g_path_get_basename(path);
    /* Its program was told of the failure, and the disk needs the room. */
    if (file->failed_offset >= 0)
        unlink(path);
    else
        RETURN_UNLESS_OK(unsent_set_aside(location, name));
    if (node->copy != COPY_UNSENT)
        unsent_discard(location, node);
    if (node->copy == COPY_NONE && !node_is_on_source(node)) {
        view_cache_invalidate_entries(location->view_cache, node->place.parent);
        node->place = slot_make(0, "");
    }
    return RESULT_OK;
}

/* Locked. */
static void forget(OpenFile *file)
{
    Location *location = file->location;
    Node node;
    g_hash_table_remove(location->hoard->open_files, ID_KEY(file->id));
    if (!node_load(location->hoard, file->id, &node))
        return;
    /* What cannot be set aside now stays where it is, for the next start. */
    if (file->is_dirty && !node_is_deleted(&node))
        log_failure("setting a draft aside", give_up_writes(file, &node));
    if (file->is_dirty || node_is_deleted(&node))
        journal_settle(location, &node);
    if (node.change != 0)
        location->listener->has_change(location->user_data);
    else if (node.copy == COPY_HOARDED && digest_equal(&node.digest, &file->opened_copy) &&
             !g_atomic_int_get(&file->is_unchecked))
        node_cache_offer_fd(location->hoard->nodes, node.id, &file->fd);
}

void open_file_release(OpenFile *file, gboolean is_writer)
{
    g_auto(Transaction) transaction = transaction_begin(file->location->hoard);
    file->writers -= is_writer;
    if (--file->handles > 0)
        return;
    forget(file);
    log_failure("closing a file", transaction_commit(&transaction));
    fd_clear(&file->fd);
    g_clear_pointer(&file->stream, stream_free);
    g_mutex_clear(&file->write_lock);
    g_free(file);
}
