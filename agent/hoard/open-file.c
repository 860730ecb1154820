#include "hoard/open-file.h"

#include <errno.h>
#include <fcntl.h>

#include "base/fd.h"
#include "hoard/copies.h"

static OpenFile *find(Hoard *hoard, gint64 id)
{
    return g_hash_table_lookup(hoard->open_files, ID_KEY(id));
}

gboolean open_files_has(Hoard *hoard, gint64 id)
{
    return find(hoard, id) != NULL;
}

GStrv open_files_held_paths(Hoard *hoard)
{
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    g_autoptr(GList) files = g_hash_table_get_values(hoard->open_files);
    for (const GList *item = files; item != NULL; item = item->next) {
        const OpenFile *file = item->data;
        Node node;
        gboolean has_copy = node_load(hoard, file->id, &node) && node.copy != COPY_NONE;
        g_autofree char *path = has_copy ? location_path_of(file->location, &node) : NULL;
        if (path != NULL)
            g_strv_builder_add(paths, path);
    }
    return g_strv_builder_end(paths);
}

gboolean open_files_supersede(Hoard *hoard, gint64 id)
{
    OpenFile *file = find(hoard, id);
    if (file != NULL)
        file->is_superseded = TRUE;
    return file != NULL;
}

/* Returns a descriptor, or a negated errno: ENOENT if the node has no whole copy. */
static int open_copy(Location *location, Node *node)
{
    if (node->copy == COPY_NONE)
        return -ENOENT;
    g_autofree char *path = copies_path(location, node);
    auto_fd fd = open(path, O_RDWR | O_CLOEXEC);
    struct stat status;
    if (fd < 0 && errno != ENOENT)
        return -errno;
    if (fd >= 0 && fstat(fd, &status) == 0 && status.st_size == node->facts.size)
        return g_steal_fd(&fd);
    copies_discard(location, node);
    node_save(location->hoard, node);
    return -ENOENT;
}

/* Locked. Takes `*stream` if it needs one. Returns ENODATA if it does and there is none. */
static int attach(Location *location, gint64 id, Stream **stream, Opening *opening)
{
    Hoard *hoard = location->hoard;
    OpenFile *file = find(hoard, id);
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
    if (file == NULL) {
        file = g_new(OpenFile, 1);
        *file = (OpenFile){.location = location, .id = id, .fd = -1};
        g_hash_table_insert(hoard->open_files, ID_KEY(id), file);
    }
    if (fd >= 0)
        g_atomic_int_set(&file->fd, fd);
    else if (file->stream == NULL)
        g_atomic_pointer_set(&file->stream, g_steal_pointer(stream));
    file->handles++;
    opening->file = file;
    opening->is_streamed = fd < 0;
    return 0;
}

int open_file(Location *location, gint64 id, Opening *opening)
{
    Stream *stream = NULL;
    *opening = (Opening){0};
    hoard_begin(location->hoard);
    int error = hoard_commit(location->hoard, attach(location, id, &stream, opening));
    if (error == ENODATA && (error = stream_open(location, id, &stream)) == 0) {
        hoard_begin(location->hoard);
        error = hoard_commit(location->hoard, attach(location, id, &stream, opening));
    }
    g_clear_pointer(&stream, stream_free);
    if (error != 0)
        g_clear_pointer(&opening->file, open_file_release);
    return error;
}

void open_file_release(OpenFile *file)
{
    Hoard *hoard = file->location->hoard;
    hoard_begin(hoard);
    gboolean is_last = --file->handles == 0;
    if (is_last) {
        g_hash_table_remove(hoard->open_files, ID_KEY(file->id));
        if (file->is_superseded)
            db_run(hoard->db, "delete-node", "i", file->id);
    }
    hoard_commit(hoard, 0);
    if (!is_last)
        return;
    fd_clear(&file->fd);
    g_clear_pointer(&file->stream, stream_free);
    g_free(file);
}

gssize open_file_read(OpenFile *file, char *buffer, gsize length, gint64 offset)
{
    int fd = g_atomic_int_get(&file->fd);
    if (fd >= 0)
        return fd_read_at(fd, buffer, length, offset);
    return stream_read(g_atomic_pointer_get(&file->stream), buffer, length, offset);
}
