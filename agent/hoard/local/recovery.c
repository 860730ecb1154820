#include "hoard/local/recovery.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/conflicts.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/files.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-files.h"
#include "hoard/local/release.h"
#include "hoard/local/unsent.h"

typedef Result (*EntryHandler)(Location *location, const char *path, const char *name);

/* Only an answer of "no such file" counts. */
static gboolean is_absent(const char *path)
{
    struct stat status;
    return lstat(path, &status) != 0 && errno == ENOENT;
}

/* The node in the view whose id the name starts with. */
static gboolean load_namesake(Location *location, const char *name, Node *node)
{
    return node_load(location->hoard, g_ascii_strtoll(name, NULL, 10), node) &&
           node->location == location->id && !node_is_deleted(node);
}

/* If the commit that released a file was lost, hoard.db still expects it. */
static Result take_back(Location *location, const char *path, const char *name)
{
    Node node;
    if (load_namesake(location, name, &node) &&
        (node.copy != COPY_NONE || !node_is_on_source(&node))) {
        g_autofree char *expected = node.copy == COPY_HOARDED
                                        ? local_copy_path(location, &node)
                                        : local_unsent_path(location, node.id, "");
        g_autofree char *released = local_released_path(location, expected);
        if (g_str_equal(released, path) && is_absent(expected))
            return result_from_local(rename(path, expected) == 0 ? 0 : errno);
    }
    transaction_remove_on_commit(location->hoard, g_strdup(path));
    return RESULT_OK;
}

/* OK if the file holds the content that the node's digest stands for; OUTCOME_CHANGED if not. */
static Result check_digest(const char *path, const Node *node)
{
    if (node->digest.hex[0] == '\0')
        return RESULT_CHANGED;
    auto_fd file = open(path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
    struct stat status;
    Digest digest = {0};
    if (file < 0 || fstat(file, &status) != 0)
        return result_from_local(errno);
    if (!node_is_on_source(node) || status.st_size == node->base.size)
        RETURN_UNLESS_OK(local_digest(file, NULL, &digest));
    return digest_equal(&digest, &node->digest) ? RESULT_OK : RESULT_CHANGED;
}

static Result write_again(const void *piece, gsize length, gint64 offset, gpointer fd)
{
    return result_from_local(fd_write_at(*(int *)fd, piece, length, offset));
}

/* It may be in memory alone, even as pages that a failed sync has marked clean. */
static Result force_to_disk(const char *path)
{
    auto_fd file = open(path, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
    if (file < 0)
        return result_from_local(errno);
    Digest digest;
    RETURN_UNLESS_OK(digest_file(file, SIDE_LOCAL, write_again, &file, &digest));
    return result_from_local(fdatasync(file) == 0 ? 0 : errno);
}

static Result install_whole_draft(Location *location, const char *path, gint64 id)
{
    RETURN_UNLESS_OK(force_to_disk(path));
    return unsent_install_draft(location, id);
}

/* A new file's first save returns while it is a draft on the disk; its digest vouches for it. */
static Result settle_draft(Location *location, const char *path, const char *name)
{
    if (!g_str_has_suffix(name, DRAFT_SUFFIX))
        return RESULT_OK;
    Node node;
    Result check = RESULT_CHANGED;
    if (load_namesake(location, name, &node) && S_ISREG(node.facts.mode)) {
        g_autofree char *unsent = local_unsent_path(location, node.id, "");
        struct stat status;
        if (is_absent(unsent) ||
            (!node_is_on_source(&node) && lstat(unsent, &status) == 0 && status.st_size == 0))
            check = check_digest(path, &node);
    }
    /* It may be saved work. Under a name that is no draft's, it is set aside as that. */
    if (result_is_failure(check) && !node_is_on_source(&node)) {
        g_autofree char *unread = local_unsent_path(location, node.id, ".unread");
        return result_from_local(rename(path, unread) == 0 ? 0 : errno);
    }
    if (!result_is_ok(check))
        return unsent_set_aside(location, name);
    Result result = install_whole_draft(location, path, node.id);
    while (result_is_disk_full(result) && reserve_spend(location->hoard->reserve))
        result = install_whole_draft(location, path, node.id);
    /* This one cannot wait for the next start: its node would be dropped for lack of content. */
    return result_is_disk_full(result) ? result_from_local(EIO) : result;
}

static void adopt(Location *location, Node *node, const struct stat *status)
{
    if (!(node->flags & NODE_MTIME_SET) || node->copy != COPY_NONE)
        node->facts.mtime_ns = facts_time_from(status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
    node->facts.size = status->st_size;
    copies_discard(location, node);
    node->copy = COPY_UNSENT;
    node->newer_size = NODE_IS_CURRENT;
    journal_note(location, node);
    unsent_relabel(location, node);
}

/* It is the version that the source has, whose release did not reach the disk. */
static Result finish_release(Location *location, Node *node)
{
    if (node->copy == COPY_NONE) {
        unsent_discard(location, node);
        return RESULT_OK;
    }
    RETURN_UNLESS_OK(unsent_to_copy(location, node));
    node_save(location->hoard, node);
    return RESULT_OK;
}

static gboolean has_label_of(Location *location, const char *name, const Node *node)
{
    g_autofree char *folder = local_folder(location, UNSENT_FOLDER);
    g_autofree char *label = salvage_label(folder, name);
    g_autofree char *path = node_view_path(location->hoard, node);
    return g_strcmp0(label, path) == 0;
}

static Result settle_unexpected(Location *location, const char *path, const char *name, Node *node,
                                const struct stat *status)
{
    /* It was never acknowledged, and may be older than what the source has by now. */
    if (!result_is_ok(check_digest(path, node)))
        return unsent_set_aside(location, name);
    if (node_is_on_source(node))
        return finish_release(location, node);
    adopt(location, node, status);
    return RESULT_OK;
}

/*
 * An append's new size can reach the disk without its bytes, which then read as zeros. Nothing
 * beyond the recorded size was acknowledged, so such an end is cut off.
 */
static Result trim_torn_append(const char *path, gint64 recorded_size, struct stat *status)
{
    static const char zeros[4096];
    char piece[sizeof zeros];
    if (status->st_size <= recorded_size)
        return RESULT_OK;
    auto_fd file = open(path, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
    for (gint64 offset = recorded_size; offset < status->st_size; offset += sizeof piece) {
        gssize count = fd_read_at(file, piece, sizeof piece, offset);
        if (count < 0 || memcmp(piece, zeros, count) != 0)
            return RESULT_OK;
    }
    status->st_size = recorded_size;
    return result_from_local(ftruncate(file, recorded_size) == 0 ? 0 : errno);
}

static Result settle_content(Location *location, const char *path, const char *name)
{
    if (g_str_has_suffix(name, LABEL_SUFFIX) || g_str_has_suffix(name, DRAFT_SUFFIX))
        return RESULT_OK;
    struct stat status;
    Node node;
    if (lstat(path, &status) != 0)
        return result_from_local(errno);
    if (name[strspn(name, G_CSET_DIGITS)] != '\0' || !load_namesake(location, name, &node) ||
        (status.st_mode & S_IFMT) != (node.facts.mode & S_IFMT))
        return unsent_set_aside(location, name);
    if (S_ISLNK(status.st_mode)) {
        if (node.change == 0 && !has_label_of(location, name, &node))
            return unsent_set_aside(location, name);
        if (node_is_on_source(&node))
            unsent_discard(location, &node);
        return RESULT_OK;
    }
    if (node.copy != COPY_UNSENT)
        return settle_unexpected(location, path, name, &node, &status);
    RETURN_UNLESS_OK(trim_torn_append(path, node.facts.size, &status));
    if (node.facts.size != status.st_size)
        adopt(location, &node, &status);
    else
        unsent_relabel(location, &node);
    return RESULT_OK;
}

static Result remove_lone_label(Location *location, const char *path, const char *name)
{
    if (!g_str_has_suffix(name, LABEL_SUFFIX))
        return RESULT_OK;
    g_autofree char *file = g_strndup(path, strlen(path) - strlen(LABEL_SUFFIX));
    g_autofree char *draft = g_strconcat(file, DRAFT_SUFFIX, NULL);
    if (is_absent(file) && is_absent(draft))
        unlink(path);
    return RESULT_OK;
}

/* With `leaves_some`, what a full disk has no room to settle stays for the next start. */
static Result handle_entries(Location *location, const char *folder, EntryHandler handler,
                             gboolean leaves_some)
{
    g_auto(GStrv) names = NULL;
    RETURN_UNLESS_OK(local_list_folder(location, folder, &names));
    for (char **name = names; *name != NULL; name++) {
        g_autofree char *path = g_build_filename(location->data_path, folder, *name, NULL);
        Result result = handler(location, path, *name);
        if (!leaves_some || !result_is_disk_full(result))
            RETURN_UNLESS_OK(result);
    }
    return RESULT_OK;
}

static gboolean forget_if_absent(Location *location, Node *node)
{
    if (!S_ISREG(node->facts.mode) || node_is_deleted(node) ||
        (node->copy != COPY_UNSENT && node_is_on_source(node)))
        return FALSE;
    g_autofree char *file = local_unsent_path(location, node->id, "");
    if (!is_absent(file))
        return FALSE;
    g_autofree char *path = node_view_path(location->hoard, node);
    if (node->copy == COPY_UNSENT)
        log_event("content-lost", location->name, path,
                  "the unsent content of node %" G_GINT64_FORMAT " is missing", node->id);
    view_cache_invalidate_node(location->view_cache, node->id);
    journal_drop_content(location, node);
    return TRUE;
}

Result recovery_settle_file(Location *location, Node *node)
{
    if (forget_if_absent(location, node))
        return RESULT_CHANGED;
    g_autofree char *path = local_unsent_path(location, node->id, "");
    struct stat status;
    if (!S_ISREG(node->facts.mode) || lstat(path, &status) != 0 ||
        (node->copy == COPY_UNSENT && node->facts.size == status.st_size))
        return RESULT_OK;
    RETURN_UNLESS_OK(settle_content(location, path, strrchr(path, '/') + 1));
    /* The name reaches the disk before the commit that expects it. */
    RETURN_UNLESS_OK(local_sync_folder(location, UNSENT_FOLDER));
    view_cache_invalidate_node(location->view_cache, node->id);
    return RESULT_CHANGED;
}

Result recovery_require_on_disk(Location *location, const Node *node)
{
    Hoard *hoard = location->hoard;
    if (!g_hash_table_contains(hoard->unsynced, ID_KEY(node->id)))
        return RESULT_OK;
    if (open_files_are_writing(hoard, node->id))
        return RESULT_WAITING;
    g_autofree char *path = local_unsent_path(location, node->id, "");
    RETURN_UNLESS_OK(force_to_disk(path));
    g_hash_table_remove(hoard->unsynced, ID_KEY(node->id));
    return RESULT_OK;
}

static void forget_absent_content(Location *location)
{
    g_autoptr(GArray) ids = hoard_collect_ids(nodes_changed(location));
    for (guint i = 0; i < ids->len; i++) {
        Node node;
        if (node_load(location->hoard, g_array_index(ids, gint64, i), &node))
            forget_if_absent(location, &node);
    }
}

static Result recover(Location *location, gboolean is_new)
{
    /* A new location gives its ids anew, and its files would overwrite what is left. */
    RETURN_UNLESS_OK(handle_entries(location, UNSENT_FOLDER, settle_draft, TRUE));
    RETURN_UNLESS_OK(handle_entries(location, UNSENT_FOLDER, settle_content, !is_new));
    RETURN_UNLESS_OK(handle_entries(location, UNSENT_FOLDER, remove_lone_label, TRUE));
    forget_absent_content(location);
    conflicts_prune(location->hoard);
    /* The names reach the disk before the commit that expects them. */
    RETURN_UNLESS_OK(local_sync_folder(location, COPIES_FOLDER));
    return local_sync_folder(location, UNSENT_FOLDER);
}

Result recovery_run(Location *location, gboolean is_new)
{
    Hoard *hoard = location->hoard;
    RETURN_UNLESS_OK(local_prepare_folders(location));
    /* After a mere crash, the commits that released files may not be on the disk yet. */
    RETURN_UNLESS_OK(hoard_sync(hoard));
    RETURN_UNLESS_OK(local_sync_folder(location, COPIES_FOLDER));
    RETURN_UNLESS_OK(
        IN_TRANSACTION(hoard, handle_entries(location, RELEASED_FOLDER, take_back, FALSE)));
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, recover(location, is_new)));
    return release_sync(hoard);
}
