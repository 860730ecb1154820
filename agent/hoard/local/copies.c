#include "hoard/local/copies.h"

#include <errno.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/path.h"
#include "hoard/local/unsent.h"

#define COPIES "copies"
#define PARTIAL "partial"
#define DATABASE_RESERVE_BYTES (G_GUINT64_CONSTANT(16) << 20)

static void remove_folder(const Location *location, const char *name)
{
    g_autofree char *path = path_join(location->data_path, name);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *entry = NULL; folder != NULL && (entry = g_dir_read_name(folder)) != NULL;) {
        g_autofree char *file = path_join(path, entry);
        unlink(file);
    }
    rmdir(path);
}

int copies_prepare(Location *location)
{
    remove_folder(location, PARTIAL);
    g_autofree char *copies = path_join(location->data_path, COPIES);
    g_autofree char *partial = path_join(location->data_path, PARTIAL);
    return g_mkdir_with_parents(copies, 0700) == 0 && g_mkdir_with_parents(partial, 0700) == 0
               ? 0
               : errno;
}

void copies_delete_all(Location *location)
{
    remove_folder(location, PARTIAL);
    remove_folder(location, COPIES);
    g_autofree char *unsent = unsent_folder(location);
    rmdir(unsent);
    rmdir(location->data_path);
}

char *copies_path(const Location *location, const Node *node)
{
    return g_strdup_printf("%s/" COPIES "/%" G_GINT64_FORMAT "-%s", location->data_path, node->id,
                           node->digest.hex);
}

char *copies_content_path(const Location *location, const Node *node)
{
    return node->copy == COPY_UNSENT ? unsent_path(location, node->id, "")
                                     : copies_path(location, node);
}

char *copies_partial_path(const Location *location)
{
    g_autofree char *name = g_uuid_string_random();
    return g_build_filename(location->data_path, PARTIAL, name, NULL);
}

void copies_discard(Location *location, Node *node)
{
    if (node->copy != COPY_HOARDED)
        return;
    hoard_defer_unlink(location->hoard, copies_path(location, node));
    node->copy = COPY_NONE;
    node->newer_size = NODE_IS_CURRENT;
    node->flags &= ~NODE_RECHECK;
}

static void remove_if_unknown(Location *location, const char *folder, const char *name)
{
    g_autofree char *path = path_join(folder, name);
    g_autofree char *expected = NULL;
    Node node;
    hoard_begin(location->hoard);
    if (node_load(location->hoard, g_ascii_strtoll(name, NULL, 10), &node) &&
        node.copy == COPY_HOARDED && node.location == location->id)
        expected = copies_path(location, &node);
    if (g_strcmp0(expected, path) != 0)
        hoard_defer_unlink(location->hoard, g_steal_pointer(&path));
    hoard_commit(location->hoard, 0);
}

static void forget_if_missing(Location *location, gint64 id)
{
    Node node;
    hoard_begin(location->hoard);
    if (node_load(location->hoard, id, &node) && node.copy == COPY_HOARDED) {
        g_autofree char *path = copies_path(location, &node);
        if (access(path, F_OK) != 0 && errno == ENOENT) {
            copies_discard(location, &node);
            node_save(location->hoard, &node);
        }
    }
    hoard_commit(location->hoard, 0);
}

void copies_sweep(Location *location)
{
    g_autofree char *path = path_join(location->data_path, COPIES);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name = NULL; folder != NULL && (name = g_dir_read_name(folder)) != NULL;)
        remove_if_unknown(location, path, name);

    hoard_begin(location->hoard);
    g_autoptr(GArray) ids = hoard_collect_ids(
        db_query(location->hoard->db, "copies", "id", location->id, COPY_HOARDED));
    hoard_commit(location->hoard, 0);
    for (guint i = 0; i < ids->len; i++)
        forget_if_missing(location, g_array_index(ids, gint64, i));
}

gboolean copies_disk_has_room(const Location *location, guint64 bytes, guint64 spare)
{
    struct statvfs disk;
    if (statvfs(location->data_path, &disk) != 0 || disk.f_blocks == 0)
        return TRUE;
    /* A small disk cannot spare as much. */
    spare = MIN(spare, (guint64)disk.f_blocks * disk.f_frsize / 16);
    return (guint64)disk.f_bavail * disk.f_frsize >= bytes + spare;
}

gboolean copies_disk_can_take_write(const Location *location, guint64 bytes)
{
    return copies_disk_has_room(location, bytes, DATABASE_RESERVE_BYTES);
}
