#include "machine/files.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "machine/scheduler.h"

static void item_free(gpointer data)
{
    g_free(((TreeItem *)data)->path);
    g_free(data);
}

static int compare_items(gconstpointer first, gconstpointer second)
{
    return strcmp((*(TreeItem *const *)first)->path, (*(TreeItem *const *)second)->path);
}

static void add_entries(GPtrArray *items, const char *root, const char *below)
{
    g_autofree char *path = g_build_filename(root, below, NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name = NULL; folder != NULL && (name = g_dir_read_name(folder)) != NULL;) {
        g_autofree char *entry = g_build_filename(path, name, NULL);
        struct stat status;
        g_assert_no_errno(lstat(entry, &status));
        TreeItem item = {g_build_filename(below, name, NULL), S_ISDIR(status.st_mode)};
        g_ptr_array_add(items, g_memdup2(&item, sizeof item));
    }
}

GPtrArray *files_list(const char *root)
{
    g_auto(Atomic) atomic = atomic_begin();
    GPtrArray *items = g_ptr_array_new_with_free_func(item_free);
    add_entries(items, root, "");
    for (guint i = 0; i < items->len; i++) {
        const TreeItem *item = items->pdata[i];
        if (item->is_folder)
            add_entries(items, root, item->path);
    }
    g_ptr_array_sort(items, compare_items);
    return items;
}

GBytes *files_read(int folder, const char *path)
{
    g_auto(Atomic) atomic = atomic_begin();
    struct stat status;
    if (fstatat(folder, path, &status, AT_SYMLINK_NOFOLLOW) != 0 || S_ISDIR(status.st_mode))
        return NULL;
    char *bytes = g_malloc(status.st_size + 1);
    if (S_ISLNK(status.st_mode)) {
        g_assert_cmpint(readlinkat(folder, path, bytes, status.st_size), ==, status.st_size);
    } else {
        int fd = openat(folder, path, O_RDONLY | O_CLOEXEC);
        g_assert_cmpint(pread(fd, bytes, status.st_size, 0), ==, status.st_size);
        close(fd);
    }
    return g_bytes_new_take(bytes, status.st_size);
}

void files_write(const char *path, GBytes *content)
{
    g_auto(Atomic) atomic = atomic_begin();
    gsize size = 0;
    gconstpointer bytes = g_bytes_get_data(content, &size);
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
    g_assert_cmpint(pwrite(fd, bytes, size, 0), ==, size);
    close(fd);
}

void files_remove_below(const char *root)
{
    g_auto(Atomic) atomic = atomic_begin();
    g_autoptr(GPtrArray) items = files_list(root);
    for (guint i = items->len; i-- > 0;) {
        const TreeItem *item = items->pdata[i];
        g_autofree char *path = g_build_filename(root, item->path, NULL);
        g_assert_no_errno(unlinkat(AT_FDCWD, path, item->is_folder ? AT_REMOVEDIR : 0));
    }
}

gint64 files_mtime_ns(const struct stat *status)
{
    return status->st_mtim.tv_sec * G_GINT64_CONSTANT(1000000000) + status->st_mtim.tv_nsec;
}

const char *files_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

gboolean files_is_temporary(const char *path)
{
    return g_str_has_prefix(files_name(path), ".hoarder-") && g_str_has_suffix(path, ".tmp");
}
