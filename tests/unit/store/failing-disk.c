#include "failing-disk.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/fd.h"

typedef struct {
    GByteArray *clean; /* the content at the last sync, failed or not */
    GByteArray *durable;
} File;

static struct {
    GMutex lock;
    GHashTable *files; /* name → File */
    const char *failing_suffix;
    guint failures;
    guint syncs;
} disk;

static void file_free(gpointer data)
{
    File *file = data;
    g_byte_array_unref(file->clean);
    g_byte_array_unref(file->durable);
    g_free(file);
}

static File *find_file(const char *path)
{
    const char *name = strrchr(path, '/') + 1;
    File *file = g_hash_table_lookup(disk.files, name);
    if (file == NULL) {
        file = g_new(File, 1);
        *file = (File){g_byte_array_new(), g_byte_array_new()};
        g_hash_table_insert(disk.files, g_strdup(name), file);
    }
    return file;
}

static void resize(GByteArray *bytes, guint length)
{
    guint before = bytes->len;
    g_byte_array_set_size(bytes, length);
    for (guint i = before; i < length; i++)
        bytes->data[i] = 0;
}

/* Read through `fd`, since closing another descriptor would drop SQLite's locks. */
static void write_back(File *file, int fd, guint size, gboolean fails)
{
    GByteArray *content = g_byte_array_new();
    resize(content, size);
    g_assert_cmpint(fd_read_at(fd, content->data, size, 0), >=, 0);
    if (!fails) {
        resize(file->durable, size);
        for (guint i = 0; i < size; i++) {
            if (i >= file->clean->len || content->data[i] != file->clean->data[i])
                file->durable->data[i] = content->data[i];
        }
    }
    g_byte_array_unref(file->clean);
    file->clean = content;
}

int fsync(int fd)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&disk.lock);
    g_autofree char *link = g_strdup_printf("/proc/self/fd/%d", fd);
    g_autofree char *path = g_file_read_link(link, NULL);
    gboolean fails = disk.failures > 0 && g_str_has_suffix(path, disk.failing_suffix);
    disk.failures -= fails;
    struct stat status;
    g_assert_no_errno(fstat(fd, &status));
    if (S_ISREG(status.st_mode)) {
        disk.syncs++;
        write_back(find_file(path), fd, (guint)status.st_size, fails);
    }
    errno = fails ? EIO : 0;
    return fails ? -1 : 0;
}

int fdatasync(int fildes)
{
    return fsync(fildes);
}

void failing_disk_reset(void)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&disk.lock);
    g_clear_pointer(&disk.files, g_hash_table_unref);
    disk.files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, file_free);
    disk.failures = disk.syncs = 0;
}

void failing_disk_fail(const char *suffix, guint count)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&disk.lock);
    disk.failing_suffix = suffix;
    disk.failures = count;
}

guint failing_disk_syncs(void)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&disk.lock);
    return disk.syncs;
}

void failing_disk_write_image(const char *folder)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&disk.lock);
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    GHashTableIter files;
    g_hash_table_iter_init(&files, disk.files);
    for (gpointer name = NULL, value = NULL; g_hash_table_iter_next(&files, &name, &value);) {
        /* SQLite removes its rollback journal, and nothing here sees that. */
        if (g_str_has_suffix(name, "-journal"))
            continue;
        const GByteArray *content = ((File *)value)->durable;
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_assert_true(g_file_set_contents_full(path, (const char *)content->data, content->len,
                                               G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    }
}
