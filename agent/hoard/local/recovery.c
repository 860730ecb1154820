#include "hoard/local/recovery.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/path.h"
#include "hoard/local/copies.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "rescue/salvage.h"

/* By name too, unless hoard.db expects the file: an older database may have given the id anew. */
static gboolean find_owner(Location *location, const char *folder, const char *name, Node *node)
{
    char *end = NULL;
    if (!node_load(location->hoard, g_ascii_strtoll(name, &end, 10), node) || *end != '\0' ||
        node->location != location->id || node_is_deleted(node))
        return FALSE;
    g_autofree char *label = salvage_label(folder, name);
    g_autofree char *path = node_view_path(location->hoard, node);
    return node->copy == COPY_UNSENT || (S_ISLNK(node->facts.mode) && node->change != 0) ||
           g_strcmp0(label, path) == 0;
}

static int recover_entry(Location *location, const char *folder, const char *name)
{
    g_autofree char *path = path_join(folder, name);
    struct stat status;
    Node node;
    if (lstat(path, &status) != 0)
        return errno;
    if (!find_owner(location, folder, name, &node) ||
        (status.st_mode & S_IFMT) != (node.facts.mode & S_IFMT))
        return db_has_failed(location->hoard->db) ? EIO : unsent_set_aside(location, name);
    if (S_ISLNK(status.st_mode)) {
        if (node_is_on_source(&node))
            unsent_discard(location, &node);
        return 0;
    }
    if (node.copy != COPY_UNSENT || node.facts.size != status.st_size) {
        copies_discard(location, &node);
        node.copy = COPY_UNSENT;
        node.facts.size = status.st_size;
        node.facts.mtime_ns = status.st_mtim.tv_sec * NANOSECONDS + status.st_mtim.tv_nsec;
        journal_note(location, &node);
    }
    unsent_relabel(location, &node);
    return 0;
}

static int recover_files(Location *location)
{
    g_autofree char *path = unsent_folder(location);
    g_autoptr(GDir) folder =
        g_mkdir_with_parents(path, 0700) == 0 ? g_dir_open(path, 0, NULL) : NULL;
    if (folder == NULL)
        return errno != 0 ? errno : EIO;
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
    for (const char *name = NULL; (name = g_dir_read_name(folder)) != NULL;) {
        int error = 0;
        if (g_str_has_suffix(name, LABEL_SUFFIX))
            g_ptr_array_add(labels, path_join(path, name));
        else if ((error = recover_entry(location, path, name)) != 0 && error != ENOSPC)
            return error;
    }
    for (guint i = 0; i < labels->len; i++) {
        const char *label = labels->pdata[i];
        g_autofree char *file = g_strndup(label, strlen(label) - strlen(LABEL_SUFFIX));
        g_autofree char *draft = g_strconcat(file, DRAFT_SUFFIX, NULL);
        struct stat status;
        if (lstat(file, &status) != 0 && lstat(draft, &status) != 0)
            unlink(label);
    }
    return 0;
}

/* A new file that was never closed, or one that was sent just before a power cut. */
static void forget_absent_content(Location *location)
{
    g_autoptr(GArray) nodes =
        node_collect(db_query(location->hoard->db, "changes", "i", location->id));
    for (guint i = 0; i < nodes->len; i++) {
        Node *node = &g_array_index(nodes, Node, i);
        g_autofree char *path = unsent_path(location, node->id, "");
        gboolean needs_file = node->copy == COPY_UNSENT || !node_is_on_source(node);
        if (S_ISREG(node->facts.mode) && needs_file && access(path, F_OK) != 0 && errno == ENOENT)
            journal_drop_content(location, node);
    }
}

int recovery_run(Location *location)
{
    hoard_begin(location->hoard);
    int error = recover_files(location);
    if (error == 0)
        forget_absent_content(location);
    db_run(location->hoard->db, "remove-settled-conflicts", "");
    return hoard_commit(location->hoard, error);
}
