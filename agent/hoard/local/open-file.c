#include "hoard/local/open-file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/fd.h"
#include "hoard/index/node-cache.h"
#include "hoard/local/copies.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "hoard/send/sender.h"
#include "rescue/salvage.h"

OpenFile *open_files_find(Hoard *hoard, gint64 id)
{
    return g_hash_table_lookup(hoard->open_files, ID_KEY(id));
}

gboolean open_files_has(Hoard *hoard, gint64 id)
{
    return open_files_find(hoard, id) != NULL;
}

gboolean open_files_are_writing(Hoard *hoard, gint64 id)
{
    const OpenFile *file = open_files_find(hoard, id);
    return file != NULL && (file->writers > 0 || file->is_dirty);
}

gboolean open_files_have_writers(Hoard *hoard)
{
    GHashTableIter files;
    gpointer file = NULL;
    g_hash_table_iter_init(&files, hoard->open_files);
    while (g_hash_table_iter_next(&files, NULL, &file)) {
        if (((OpenFile *)file)->writers > 0)
            return TRUE;
    }
    return FALSE;
}

gboolean open_files_are_streaming(Hoard *hoard, gint64 id)
{
    const OpenFile *file = open_files_find(hoard, id);
    return file != NULL && file->fd < 0 && file->stream != NULL &&
           stream_needs_source(file->stream);
}

static void add_held_path(GStrvBuilder *paths, Location *location, const Node *node)
{
    g_autofree char *path = node->copy != COPY_NONE ? location_path_of(location, node) : NULL;
    if (path != NULL)
        g_strv_builder_add(paths, path);
}

GStrv open_files_held_paths(Hoard *hoard)
{
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    g_autoptr(GList) files = g_hash_table_get_values(hoard->open_files);
    Node node;
    for (const GList *item = files; item != NULL; item = item->next) {
        const OpenFile *file = item->data;
        if (node_load(hoard, file->id, &node) && node.change == 0)
            add_held_path(paths, file->location, &node);
    }
    for (guint i = 0; i < hoard->locations->len; i++) {
        Location *location = hoard->locations->pdata[i];
        g_autoptr(DbRows) rows = db_query(hoard->db, "changes", "i", location->id);
        while (node_next(rows, &node))
            add_held_path(paths, location, &node);
    }
    return g_strv_builder_end(paths);
}

gboolean open_files_supersede(Hoard *hoard, gint64 id)
{
    OpenFile *file = open_files_find(hoard, id);
    if (file != NULL)
        file->is_superseded = TRUE;
    return file != NULL;
}

/* Returns a descriptor, or a negated errno: ENOENT if the node has no whole copy. */
static int open_copy(Location *location, Node *node)
{
    if (node->copy == COPY_NONE)
        return -ENOENT;
    int kept = node_cache_take_fd(location->hoard->nodes, node->id);
    if (kept >= 0)
        return kept;
    g_autofree char *path = copies_content_path(location, node);
    auto_fd fd = open(path, O_RDWR | O_CLOEXEC);
    struct stat status;
    if (node->copy == COPY_UNSENT)
        return fd >= 0 ? g_steal_fd(&fd) : errno == ENOENT ? -EIO : -errno;
    if (fd < 0 && errno != ENOENT)
        return -errno;
    if (fd >= 0 && fstat(fd, &status) == 0 && status.st_size == node->facts.size)
        return g_steal_fd(&fd);
    copies_discard(location, node);
    node_save(location->hoard, node);
    return -ENOENT;
}

OpenFile *open_file_hold(Location *location, gint64 id)
{
    OpenFile *file = open_files_find(location->hoard, id);
    if (file == NULL) {
        file = g_new(OpenFile, 1);
        *file = (OpenFile){.location = location, .id = id, .fd = -1, .failed_offset = -1};
        g_mutex_init(&file->write_lock);
        g_hash_table_insert(location->hoard->open_files, ID_KEY(id), file);
    }
    file->handles++;
    return file;
}

int open_file_take_fd(OpenFile *file, int fd)
{
    if (fd < 0)
        return -fd;
    file->opened_copy = (Digest){0};
    if (file->fd < 0) {
        g_atomic_int_set(&file->fd, fd);
        return 0;
    }
    /* Under the same number, which a read may be using right now. */
    auto_fd taken = fd;
    return dup3(taken, file->fd, O_CLOEXEC) >= 0 ? 0 : errno;
}

/* Locked. Takes `*stream` if it needs one. Returns ENODATA if it does and there is none. */
static int attach(Location *location, gint64 id, gboolean is_writer, Stream **stream,
                  Opening *opening)
{
    Hoard *hoard = location->hoard;
    OpenFile *file = open_files_find(hoard, id);
    Node node;
    if (!node_load(hoard, id, &node) || (file != NULL && file->is_superseded))
        return ESTALE;
    if (opening->path == NULL)
        opening->path = location_path_of(location, &node);
    opening->size = node.facts.size;

    gboolean has_fd = file != NULL && file->fd >= 0;
    int fd = has_fd ? file->fd : open_copy(location, &node);
    if (fd < 0 && fd != -ENOENT)
        return -fd;
    if (fd < 0 && *stream == NULL)
        return ENODATA;
    file = open_file_hold(location, id);
    if (!has_fd && node.copy == COPY_HOARDED)
        file->opened_copy = node.digest;
    if (fd >= 0)
        g_atomic_int_set(&file->fd, fd);
    else if (file->stream == NULL)
        g_atomic_pointer_set(&file->stream, g_steal_pointer(stream));
    file->writers += is_writer;
    opening->file = file;
    opening->is_streamed = fd < 0;
    return 0;
}

int open_file(Location *location, gint64 id, gboolean is_writer, Opening *opening)
{
    Hoard *hoard = location->hoard;
    Stream *stream = NULL;
    *opening = (Opening){0};
    hoard_begin(hoard);
    int error = attach(location, id, is_writer, &stream, opening);
    if (error == ENODATA) {
        if ((error = hoard_commit(hoard, 0)) != 0 ||
            (error = stream_open(location, id, &stream)) != 0)
            return error;
        hoard_begin(hoard);
        error = attach(location, id, is_writer, &stream, opening);
    }
    /* Having attached, it has written nothing that could fail. */
    error = hoard_commit(hoard, error);
    g_clear_pointer(&stream, stream_free);
    return opening->file != NULL ? 0 : error;
}

/* Locked. Undoes writes that could not be committed, as far as they can be undone. */
static void give_up_writes(OpenFile *file, Node *node)
{
    Location *location = file->location;
    location_announce_change(location, file->id);
    if (!file->has_draft && node->copy == COPY_UNSENT) {
        node->facts.size = file->size;
        return;
    }
    g_autofree char *path = unsent_path(location, file->id, file->has_draft ? DRAFT_SUFFIX : "");
    g_autofree char *name = g_path_get_basename(path);
    /* Its program was told of the failure, and the disk needs the room. */
    if (file->failed_offset >= 0)
        unlink(path);
    else if (unsent_set_aside(location, name) != 0)
        return;
    if (node->copy != COPY_UNSENT)
        unsent_discard(location, node);
    if (node->copy == COPY_NONE && !node_is_on_source(node)) {
        location_announce_entries(location, node->place.parent);
        node->place = slot_make(0, "");
    }
}

/* Locked. */
static void forget(OpenFile *file)
{
    Location *location = file->location;
    Node node;
    g_hash_table_remove(location->hoard->open_files, ID_KEY(file->id));
    if (!node_load(location->hoard, file->id, &node))
        return;
    if (file->is_dirty && !node_is_deleted(&node))
        give_up_writes(file, &node);
    if (file->is_dirty || node_is_deleted(&node))
        journal_settle(location, &node);
    if (node.change != 0)
        sender_note_change(location->sender);
    else if (node.copy == COPY_HOARDED && digest_equal(&node.digest, &file->opened_copy))
        node_cache_offer_fd(location->hoard->nodes, node.id, &file->fd);
}

void open_file_release(OpenFile *file)
{
    Hoard *hoard = file->location->hoard;
    hoard_begin(hoard);
    gboolean is_last = --file->handles == 0;
    if (is_last)
        forget(file);
    hoard_commit(hoard, 0);
    if (!is_last)
        return;
    fd_clear(&file->fd);
    g_clear_pointer(&file->stream, stream_free);
    g_mutex_clear(&file->write_lock);
    g_free(file);
}

int open_file_fd(const OpenFile *file)
{
    return g_atomic_int_get(&file->fd);
}

gssize open_file_read(OpenFile *file, char *buffer, gsize length, gint64 offset)
{
    int fd = open_file_fd(file);
    if (fd >= 0)
        return fd_read_at(fd, buffer, length, offset);
    return stream_read(g_atomic_pointer_get(&file->stream), buffer, length, offset);
}
