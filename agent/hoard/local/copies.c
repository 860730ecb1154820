#include "hoard/local/copies.h"

#include "base/log.h"
#include "base/path.h"
#include "hoard/index/pins.h"
#include "hoard/index/transaction.h"
#include "hoard/local/files.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-files.h"
#include "hoard/local/release.h"

void copies_discard(Location *location, Node *node)
{
    if (node->copy != COPY_HOARDED)
        return;
    release_file(location, local_copy_path(location, node));
    node->copy = COPY_NONE;
    node->newer_size = NODE_IS_CURRENT;
    node->flags &= ~NODE_RECHECK;
}

gboolean copies_may_evict(Location *location, const Node *node)
{
    return node->copy == COPY_HOARDED && !journal_holds(location, node) &&
           !open_files_has(location->hoard, node->id) && !pins_touch(location, node);
}

void copies_evict(Location *location, Node *node, const char *cause)
{
    g_autofree char *path = node_view_path(location->hoard, node);
    log_detail("evicted", location->name, path, "node %" G_GINT64_FORMAT ", for %s", node->id,
               cause);
    copies_discard(location, node);
    node_save(location->hoard, node);
}

static Result remove_if_unknown(Location *location, const char *folder, const char *name)
{
    g_autofree char *path = path_join(folder, name);
    g_autofree char *expected = NULL;
    Node node;
    if (node_load(location->hoard, g_ascii_strtoll(name, NULL, 10), &node) &&
        node.copy == COPY_HOARDED && node.location == location->id)
        expected = local_copy_path(location, &node);
    if (g_strcmp0(expected, path) != 0)
        release_file(location, g_steal_pointer(&path));
    return RESULT_OK;
}

Result copies_sweep(Location *location, const Progress *progress)
{
    g_autofree char *folder = local_folder(location, COPIES_FOLDER);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name = NULL; listing != NULL && (name = g_dir_read_name(listing)) != NULL;) {
        if (progress_is_cancelled(progress))
            return RESULT_CANCELLED;
        RETURN_UNLESS_OK(
            IN_TRANSACTION(location->hoard, remove_if_unknown(location, folder, name)));
    }
    return RESULT_OK;
}
