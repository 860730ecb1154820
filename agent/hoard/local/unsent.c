#include "config.h"

#include "hoard/local/unsent.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/path.h"
#include "hoard/local/copies.h"
#include "rescue/salvage.h"

#define MOST_WALKED_NODES 1000

char *unsent_folder(const Location *location)
{
    return path_join(location->data_path, UNSENT_FOLDER);
}

char *unsent_path(const Location *location, gint64 id, const char *suffix)
{
    return g_strdup_printf("%s/" UNSENT_FOLDER "/%" G_GINT64_FORMAT "%s", location->data_path, id,
                           suffix);
}

int unsent_sync_folder(const Location *location)
{
    g_autofree char *path = unsent_folder(location);
    auto_fd folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return folder >= 0 && fsync(folder) == 0 ? 0 : errno;
}

static int write_label(Location *location, const Node *node)
{
    g_autofree char *whole = node_view_path(location->hoard, node);
    if (whole == NULL)
        return EIO;
    /* A symlink cannot hold a longer path; its end says the most. */
    const char *path = whole;
    while (strlen(path) >= PATH_MAX)
        path = strchr(path, '/') + 1;
    g_autofree char *label = unsent_path(location, node->id, LABEL_SUFFIX);
    if (symlink(path, label) == 0)
        return 0;
    if (errno != EEXIST)
        return errno;
    g_autofree char *current = g_file_read_link(label, NULL);
    if (g_strcmp0(current, path) == 0)
        return 0;
    g_autofree char *next = copies_partial_path(location);
    return symlink(path, next) == 0 && rename(next, label) == 0 ? 0 : errno;
}

static mode_t local_mode(const Node *node)
{
    return S_IRUSR | S_IWUSR | (node->facts.mode & S_IXUSR);
}

int unsent_open_draft(Location *location, const Node *node)
{
    int error = write_label(location, node);
    if (error != 0)
        return -error;
    g_autofree char *path = unsent_path(location, node->id, DRAFT_SUFFIX);
    int fd = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, local_mode(node));
    return fd >= 0 ? fd : -errno;
}

int unsent_add_symlink(Location *location, const Node *node, const char *target)
{
    g_autofree char *path = unsent_path(location, node->id, "");
    int error = write_label(location, node);
    return error != 0 || symlink(target, path) == 0 ? error : errno;
}

/* Both names exist until the commit, so that a crash leaves the one that hoard.db expects. */
static int relink(Location *location, const char *from, const char *to)
{
    unlink(to);
    if (link(from, to) != 0)
        return errno;
    hoard_defer_unlink_until_synced(location->hoard, g_strdup(from));
    return 0;
}

int unsent_from_copy(Location *location, Node *node)
{
    g_autofree char *copy = copies_path(location, node);
    g_autofree char *path = unsent_path(location, node->id, "");
    int error = write_label(location, node);
    if (error != 0 || (error = relink(location, copy, path)) != 0)
        return error;
    hoard_undo_by_unlink(location->hoard, g_steal_pointer(&path));
    node->copy = COPY_UNSENT;
    node->newer_size = NODE_IS_CURRENT;
    unsent_note_mode(location, node);
    return 0;
}

int unsent_to_copy(Location *location, Node *node)
{
    g_autofree char *copy = copies_path(location, node);
    g_autofree char *path = unsent_path(location, node->id, "");
    int error = relink(location, path, copy);
    if (error != 0)
        return error;
    hoard_defer_unlink(location->hoard, unsent_path(location, node->id, LABEL_SUFFIX));
    node->copy = COPY_HOARDED;
    return 0;
}

void unsent_discard(Location *location, const Node *node)
{
    static const char *const suffixes[] = {"", DRAFT_SUFFIX, LABEL_SUFFIX};
    for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++)
        hoard_defer_unlink_until_synced(location->hoard,
                                        unsent_path(location, node->id, suffixes[i]));
}

static void relabel_one(Location *location, const Node *node)
{
    g_autofree char *label = unsent_path(location, node->id, LABEL_SUFFIX);
    struct stat status;
    if (node->copy == COPY_UNSENT || lstat(label, &status) == 0)
        write_label(location, node);
}

void unsent_relabel(Location *location, const Node *node)
{
    if (!S_ISDIR(node->facts.mode)) {
        relabel_one(location, node);
        return;
    }
    g_autoptr(GArray) below = hoard_collect_ids(
        db_query(location->hoard->db, "some-nodes-below", "id", node->id, MOST_WALKED_NODES));
    if (below->len < MOST_WALKED_NODES) {
        for (guint i = 0; i < below->len; i++) {
            Node inner;
            if (node_load(location->hoard, g_array_index(below, gint64, i), &inner) &&
                !S_ISDIR(inner.facts.mode))
                relabel_one(location, &inner);
        }
        return;
    }
    /* The changes are mostly far fewer than the files of a large folder. */
    g_autofree char *folder = node_view_path(location->hoard, node);
    g_autoptr(DbRows) rows = db_query(location->hoard->db, "changes", "i", location->id);
    for (Node changed; folder != NULL && node_next(rows, &changed);) {
        g_autofree char *path = node_view_path(location->hoard, &changed);
        if (!S_ISDIR(changed.facts.mode) && path != NULL && path_below(path, folder) != NULL)
            relabel_one(location, &changed);
    }
}

void unsent_note_mode(Location *location, const Node *node)
{
    g_autofree char *path = unsent_path(location, node->id, "");
    g_autofree char *draft = unsent_path(location, node->id, DRAFT_SUFFIX);
    if (!S_ISREG(node->facts.mode))
        return;
    chmod(path, local_mode(node));
    chmod(draft, local_mode(node));
}

int unsent_set_aside(Location *location, const char *name)
{
    g_autofree char *folder = unsent_folder(location);
    g_autofree char *file = path_join(folder, name);
    struct stat status;
    if (lstat(file, &status) != 0)
        return errno == ENOENT ? 0 : errno;
    if (status.st_size == 0)
        return unlink(file) == 0 ? 0 : errno;

    g_autofree char *label = salvage_label(folder, name);
    g_autofree char *path = path_join(location->name, label);
    g_autofree char *rescued = salvage_rescued_folder();
    int error = salvage_file(file, rescued, path, TRUE, NULL);
    if (error == 0)
        g_message("%s", _("An unfinished file was set aside. “hoarder rescue” copies it out."));
    return error;
}
