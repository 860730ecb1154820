#include "hoard/local/open-files.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/fd.h"
#include "hoard/index/queries.h"

int open_file_fd(const OpenFile *file)
{
    return g_atomic_int_get(&file->is_fd_damaged) ? -1 : g_atomic_int_get(&file->fd);
}

OpenFile *open_files_find(Hoard *hoard, gint64 id)
{
    hoard_assert_locked(hoard);
    return g_hash_table_lookup(hoard->open_files, ID_KEY(id));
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

Result open_file_take_fd(OpenFile *file, int fd)
{
    hoard_assert_locked(file->location->hoard);
    if (file->fd < 0) {
        g_atomic_int_set(&file->fd, fd);
    } else {
        /* Under the same number, which a read may be using right now. */
        auto_fd taken = fd;
        if (dup3(taken, file->fd, O_CLOEXEC) < 0)
            return result_from_local(errno);
    }
    file->opened_copy = (Digest){0};
    g_atomic_int_set(&file->is_fd_damaged, FALSE);
    return RESULT_OK;
}

gboolean open_file_is_superseded(const OpenFile *file, const Node *node)
{
    /* The node has the last word, since a rollback puts it back and leaves the mark. */
    return file != NULL && file->is_superseded && node_is_deleted(node);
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
    hoard_assert_locked(hoard);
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
    return file != NULL && open_file_fd(file) < 0 && file->needs_source;
}

static void add_held_path(GStrvBuilder *paths, Location *location, const Node *node)
{
    g_autofree char *path = node->copy != COPY_NONE ? location_path_of(location, node) : NULL;
    if (path != NULL)
        g_strv_builder_add(paths, path);
}

GStrv open_files_held_paths(Hoard *hoard)
{
    hoard_assert_locked(hoard);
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
        g_autoptr(DbRows) rows = nodes_changed(location);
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

void open_files_note_damage(Hoard *hoard, gint64 id)
{
    OpenFile *file = open_files_find(hoard, id);
    if (file == NULL || file->opened_copy.hex[0] == '\0')
        return;
    file->opened_copy = (Digest){0};
    g_atomic_int_set(&file->is_fd_damaged, TRUE);
}
