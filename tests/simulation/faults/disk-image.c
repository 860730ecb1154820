#include "faults/disk-image.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "machine/files.h"
#include "machine/world.h"

typedef struct {
    mode_t mode;
    gint64 time;
    gint64 size;
    GArray *bytes;  /* up to the end of the last write; zeros follow */
    GTree *entries; /* name → Inode */
    char *installed_path;
} Inode;

struct DiskImage {
    GHashTable *inodes;
    Inode *root;
};

typedef struct {
    void (*visit)(Inode *inode, const char *path, gpointer data);
    gpointer data;
    const char *folder;
} Walk;

static void inode_free(gpointer data)
{
    Inode *inode = data;
    g_array_unref(inode->bytes);
    g_tree_unref(inode->entries);
    g_free(inode->installed_path);
    g_free(inode);
}

static int compare_names(gconstpointer first, gconstpointer second, gpointer data)
{
    return strcmp(first, second);
}

static Inode *find_inode(DiskImage *image, ino_t number)
{
    Inode *inode = g_hash_table_lookup(image->inodes, GSIZE_TO_POINTER(number));
    if (inode != NULL)
        return inode;
    inode = g_new0(Inode, 1);
    inode->bytes = g_array_new(FALSE, TRUE, 1);
    inode->entries = g_tree_new_full(compare_names, NULL, g_free, NULL);
    g_hash_table_insert(image->inodes, GSIZE_TO_POINTER(number), inode);
    return inode;
}

DiskImage *disk_image_new(void)
{
    struct stat root;
    g_assert_no_errno(stat(world->disk, &root));
    DiskImage *image = g_new(DiskImage, 1);
    image->inodes = g_hash_table_new_full(NULL, NULL, NULL, inode_free);
    image->root = find_inode(image, root.st_ino);
    return image;
}

void disk_image_free(DiskImage *image)
{
    g_hash_table_unref(image->inodes);
    g_free(image);
}

static void write_bytes(Inode *inode, const char *data, gint64 offset, gint64 length)
{
    inode->size = MAX(inode->size, offset + length);
    if (data == NULL || length == 0)
        return;
    g_array_set_size(inode->bytes, MAX(inode->bytes->len, offset + length));
    memcpy(inode->bytes->data + offset, data, length);
}

static void change_names(DiskImage *image, Inode *inode, const Record *record)
{
    if (record->removed.folder != 0)
        g_tree_remove(find_inode(image, record->removed.folder)->entries, record->removed.name);
    if (record->added.folder != 0)
        g_tree_insert(find_inode(image, record->added.folder)->entries,
                      g_strdup(record->added.name), inode);
    if (record->data != NULL)
        write_bytes(inode, record->data, 0, record->length);
}

void disk_image_apply(DiskImage *image, const Record *record)
{
    if (record->kind >= RECORD_SYNC)
        return;
    Inode *inode = find_inode(image, record->inode);
    if (inode->mode == 0 || record->kind != RECORD_NAME)
        inode->time = record->time;
    inode->mode = record->mode;
    if (record->kind == RECORD_NAME) {
        change_names(image, inode, record);
    } else if (record->kind == RECORD_WRITE) {
        write_bytes(inode, record->data, record->offset, record->length);
    } else {
        inode->size = record->length;
        g_array_set_size(inode->bytes, MIN(inode->bytes->len, record->length));
    }
}

static gboolean walk_entry(gpointer name, gpointer value, gpointer data)
{
    const Walk *walk = data;
    Inode *inode = value;
    g_autofree char *path = g_build_filename(walk->folder, name, NULL);
    walk->visit(inode, path, walk->data);
    g_tree_foreach(inode->entries, walk_entry, &(Walk){walk->visit, walk->data, path});
    return FALSE;
}

static void check_inode(Inode *inode, const char *path, gpointer count)
{
    ++*(guint *)count;
    struct stat status;
    gboolean is_same = lstat(path, &status) == 0 && (status.st_mode ^ inode->mode) < ALLPERMS + 1;
    /* SQLite writes this one through a mapping, and makes it afresh at each start. */
    if (is_same && !S_ISDIR(inode->mode) && !g_str_has_suffix(path, "-shm")) {
        g_autoptr(GBytes) content = inode->bytes->len > 0 ? files_read(AT_FDCWD, path) : NULL;
        is_same = status.st_size == inode->size &&
                  (content == NULL || memcmp(g_bytes_get_data(content, NULL), inode->bytes->data,
                                             inode->bytes->len) == 0);
    }
    if (!is_same)
        violation("%s was changed by a call that the simulation does not know", path);
}

void disk_image_check(DiskImage *image)
{
    guint count = 0;
    g_tree_foreach(image->root->entries, walk_entry, &(Walk){check_inode, &count, world->disk});
    g_autoptr(GPtrArray) items = files_list(world->disk);
    if (items->len != count)
        violation("a file was made by a call that the simulation does not know");
}

static void install_inode(Inode *inode, const char *path, gpointer data)
{
    trace(TRACE_CALLS, "    left: %s, %" G_GINT64_FORMAT " bytes", path + strlen(world->disk) + 1,
          inode->size);
    if (S_ISDIR(inode->mode)) {
        g_assert_no_errno(mkdir(path, inode->mode & ALLPERMS));
    } else if (inode->installed_path != NULL) {
        g_assert_no_errno(link(inode->installed_path, path));
    } else if (S_ISLNK(inode->mode)) {
        g_autofree char *target = g_strndup(inode->bytes->data, inode->size);
        g_assert_no_errno(symlink(target, path));
    } else {
        int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, inode->mode & ALLPERMS);
        g_assert_cmpint(pwrite(fd, inode->bytes->data, inode->bytes->len, 0), ==,
                        inode->bytes->len);
        g_assert_no_errno(ftruncate(fd, inode->size));
        struct timespec time = world_time(inode->time);
        g_assert_no_errno(futimens(fd, (struct timespec[]){time, time}));
        close(fd);
        inode->installed_path = g_strdup(path);
    }
}

void disk_image_install(DiskImage *image)
{
    files_remove_below(world->disk);
    disk_log_empty();
    g_tree_foreach(image->root->entries, walk_entry, &(Walk){install_inode, NULL, world->disk});
    disk_log_note(&(Call){.kind = CALL_SYNC_ALL, .start = ++world->now});
}
