#include "base/mounts.h"

#include <libmount.h>
#include <stdio.h>
#include <string.h>

#include "base/path.h"

/*
 * libmount replaces this origin by a guess, for which it may probe disks. Stored identities have
 * the kernel's spelling, so it passes through the parser in disguise.
 */
#define ROOT_DEVICE "/dev/root"
#define ROOT_DEVICE_DISGUISED "\x01" ROOT_DEVICE

typedef struct libmnt_table Table;
typedef struct libmnt_iter Iterator;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Table, mnt_unref_table)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Iterator, mnt_free_iter)

static void mount_free(gpointer data)
{
    Mount *mount = data;
    g_free(mount->root);
    g_free(mount->point);
    g_free(mount->type);
    g_free(mount->origin);
    g_free(mount);
}

static char *copy_field(const char *field)
{
    if (g_strcmp0(field, ROOT_DEVICE_DISGUISED) == 0)
        return g_strdup(ROOT_DEVICE);
    return g_strdup(field != NULL ? field : "");
}

static Mount *mount_new(struct libmnt_fs *entry)
{
    Mount *mount = g_new(Mount, 1);
    *mount = (Mount){
        .id = mnt_fs_get_id(entry),
        .device = mnt_fs_get_devno(entry),
        .root = copy_field(mnt_fs_get_root(entry)),
        .point = copy_field(mnt_fs_get_target(entry)),
        .type = copy_field(mnt_fs_get_fstype(entry)),
        .origin = copy_field(mnt_fs_get_source(entry)),
    };
    return mount;
}

/*
 * From memory, because exit() syncs every open FILE, and an isolated thread's descriptor number
 * means another file there. Without a name, because libmount would resolve it.
 */
static Table *parse_table(const char *text)
{
    g_autoptr(GString) copy = g_string_new(text);
    g_string_replace(copy, " " ROOT_DEVICE " ", " " ROOT_DEVICE_DISGUISED " ", 0);
    FILE *stream = fmemopen(copy->str, copy->len, "r");
    if (stream == NULL)
        return NULL;
    g_autoptr(Table) table = mnt_new_table();
    gboolean is_parsed = table != NULL && mnt_table_parse_stream(table, stream, "") == 0;
    (void)fclose(stream);
    return is_parsed ? g_steal_pointer(&table) : NULL;
}

GPtrArray *mounts_parse(const char *text)
{
    GPtrArray *mounts = g_ptr_array_new_with_free_func(mount_free);
    g_autoptr(Table) table = parse_table(text);
    g_autoptr(Iterator) iterator = mnt_new_iter(MNT_ITER_FORWARD);
    for (struct libmnt_fs *entry = NULL; mnt_table_next_fs(table, iterator, &entry) == 0;)
        g_ptr_array_add(mounts, mount_new(entry));
    return mounts;
}

GPtrArray *mounts_read(void)
{
    g_autofree char *text = NULL;
    return mounts_parse(g_file_get_contents(MOUNT_TABLE_PATH, &text, NULL, NULL) ? text : "");
}

/* Not mnt_table_find_mountpoint, which calls stat on the path. */
const Mount *mounts_find(const GPtrArray *mounts, const char *path)
{
    const Mount *found = NULL;
    for (guint i = 0; i < mounts->len; i++) {
        const Mount *mount = mounts->pdata[i];
        if (path_below(path, mount->point) != NULL &&
            (found == NULL || strlen(mount->point) >= strlen(found->point)))
            found = mount;
    }
    return found;
}
