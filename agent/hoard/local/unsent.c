#include "hoard/local/unsent.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/path.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/files.h"
#include "hoard/local/integrity.h"
#include "hoard/local/release.h"

#define MOST_WALKED_NODES 1000

/* By then the unsent file's name, which a new copy shares its inode with, has gone. */
#define RELEASE_TIME (10 * G_TIME_SPAN_SECOND)

/* Labels are not synced for their own sake: recovery writes them again. */
static Result write_label(Location *location, const Node *node)
{
    g_autofree char *whole = node_view_path(location->hoard, node);
    if (whole == NULL)
        return result_from_local(EIO);
    /* A symlink cannot hold a longer path; its end says the most. */
    const char *path = whole;
    while (strlen(path) >= PATH_MAX)
        path = strchr(path, '/') + 1;
    g_autofree char *label = local_unsent_path(location, node->id, LABEL_SUFFIX);
    if (symlink(path, label) == 0)
        return RESULT_OK;
    if (errno != EEXIST)
        return result_from_local(errno);
    g_autofree char *current = g_file_read_link(label, NULL);
    if (g_strcmp0(current, path) == 0)
        return RESULT_OK;
    g_autofree char *next = local_partial_path(location);
    return result_from_local(symlink(path, next) == 0 && rename(next, label) == 0 ? 0 : errno);
}

static mode_t local_mode(const Node *node)
{
    return S_IRUSR | S_IWUSR | (node->facts.mode & S_IXUSR);
}

Result unsent_open_draft(Location *location, const Node *node, int *fd)
{
    RETURN_UNLESS_OK(write_label(location, node));
    g_autofree char *path = local_unsent_path(location, node->id, DRAFT_SUFFIX);
    *fd = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, local_mode(node));
    return result_from_local(*fd >= 0 ? 0 : errno);
}

Result unsent_install_draft(Location *location, gint64 id)
{
    RETURN_UNLESS_OK(transaction_check(location->hoard));
    g_autofree char *draft = local_unsent_path(location, id, DRAFT_SUFFIX);
    g_autofree char *path = local_unsent_path(location, id, "");
    return result_from_local(rename(draft, path) == 0 ? 0 : errno);
}

Result unsent_add_symlink(Location *location, const Node *node, const char *target)
{
    g_autofree char *path = local_unsent_path(location, node->id, "");
    RETURN_UNLESS_OK(write_label(location, node));
    if (symlink(target, path) != 0)
        return result_from_local(errno);
    transaction_remove_on_rollback(location->hoard, g_steal_pointer(&path));
    return RESULT_OK;
}

/* Both names exist until the commit, so that a crash leaves the one that hoard.db expects. */
static Result add_name(Hoard *hoard, const char *existing, const char *path)
{
    RETURN_UNLESS_OK(transaction_check(hoard));
    unlink(path);
    while (link(existing, path) != 0) {
        int number = errno;
        if (number != ENOSPC || !reserve_spend(hoard->reserve))
            return result_from_local(number);
    }
    transaction_remove_on_rollback(hoard, g_strdup(path));
    return RESULT_OK;
}

Result unsent_link_copy(Location *location, const Node *node)
{
    g_autofree char *copy = local_copy_path(location, node);
    g_autofree char *path = local_unsent_path(location, node->id, "");
    RETURN_UNLESS_OK(write_label(location, node));
    return add_name(location->hoard, copy, path);
}

void unsent_adopt_link(Location *location, Node *node)
{
    release_file(location, local_copy_path(location, node));
    node->copy = COPY_UNSENT;
    node->newer_size = NODE_IS_CURRENT;
    unsent_note_mode(location, node);
}

Result unsent_to_copy(Location *location, Node *node)
{
    g_autofree char *copy = local_copy_path(location, node);
    g_autofree char *path = local_unsent_path(location, node->id, "");
    RETURN_UNLESS_OK(add_name(location->hoard, path, copy));
    integrity_stamp(copy, RELEASE_TIME);
    unsent_discard(location, node);
    node->copy = COPY_HOARDED;
    return RESULT_OK;
}

void unsent_discard(Location *location, const Node *node)
{
    Hoard *hoard = location->hoard;
    release_file(location, local_unsent_path(location, node->id, ""));
    transaction_remove_on_commit(hoard, local_unsent_path(location, node->id, DRAFT_SUFFIX));
    transaction_remove_on_commit(hoard, local_unsent_path(location, node->id, LABEL_SUFFIX));
}

static void relabel_one(Location *location, const Node *node)
{
    g_autofree char *label = local_unsent_path(location, node->id, LABEL_SUFFIX);
    struct stat status;
    if (node->copy == COPY_UNSENT || lstat(label, &status) == 0)
        log_failure("labelling an unsent file", write_label(location, node));
}

void unsent_relabel(Location *location, const Node *node)
{
    Hoard *hoard = location->hoard;
    if (!S_ISDIR(node->facts.mode)) {
        relabel_one(location, node);
        return;
    }
    g_autoptr(GArray) below = nodes_some_below(hoard, node->id, MOST_WALKED_NODES);
    if (below->len < MOST_WALKED_NODES) {
        for (guint i = 0; i < below->len; i++) {
            Node inner;
            if (node_load(hoard, g_array_index(below, gint64, i), &inner) &&
                !S_ISDIR(inner.facts.mode))
                relabel_one(location, &inner);
        }
        return;
    }
    /* The changes are mostly far fewer than the files of a large folder. */
    g_autofree char *folder = node_view_path(hoard, node);
    g_autoptr(DbRows) rows = nodes_changed(location);
    for (Node changed; folder != NULL && node_next(rows, &changed);) {
        g_autofree char *path = node_view_path(hoard, &changed);
        if (!S_ISDIR(changed.facts.mode) && path != NULL && path_below(path, folder) != NULL)
            relabel_one(location, &changed);
    }
}

void unsent_note_mode(Location *location, const Node *node)
{
    hoard_assert_locked(location->hoard);
    if (!S_ISREG(node->facts.mode))
        return;
    g_autofree char *path = local_unsent_path(location, node->id, "");
    g_autofree char *draft = local_unsent_path(location, node->id, DRAFT_SUFFIX);
    chmod(path, local_mode(node));
    chmod(draft, local_mode(node));
}

Result unsent_set_aside(Location *location, const char *name)
{
    RETURN_UNLESS_OK(transaction_check(location->hoard));
    g_autofree char *folder = local_folder(location, UNSENT_FOLDER);
    g_autofree char *file = path_join(folder, name);
    struct stat status;
    if (lstat(file, &status) != 0)
        return result_from_local(errno == ENOENT ? 0 : errno);
    if (status.st_size == 0)
        return result_from_local(unlink(file) == 0 ? 0 : errno);

    g_autofree char *label = salvage_label(folder, name);
    g_autofree char *path = path_join(location->name, label);
    g_autofree char *rescued = salvage_rescued_folder();
    int number = 0;
    while ((number = salvage_file(file, rescued, path, TRUE, NULL)) == ENOSPC &&
           reserve_spend(location->hoard->reserve))
        continue;
    RETURN_UNLESS_OK(result_from_local(number));
    log_event("set-aside", location->name, label,
              "a file that no view can show waits for “hoarder rescue”");
    return RESULT_OK;
}
