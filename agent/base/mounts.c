#include "base/mounts.h"

#include <string.h>
#include <sys/sysmacros.h>

#include "base/path.h"

enum {
    FIELD_ID,
    FIELD_DEVICE = 2,
    FIELD_ROOT,
    FIELD_POINT,
    FIELD_FIRST_OPTIONAL = 6,
};

static void mount_free(gpointer data)
{
    Mount *mount = data;
    g_free(mount->root);
    g_free(mount->point);
    g_free(mount->type);
    g_free(mount->origin);
    g_free(mount);
}

static Mount *parse_line(const char *line)
{
    g_auto(GStrv) fields = g_strsplit(line, " ", -1);
    guint count = g_strv_length(fields);
    guint dash = FIELD_FIRST_OPTIONAL;
    while (dash < count && !g_str_equal(fields[dash], "-"))
        dash++;
    if (dash + 2 >= count)
        return NULL;

    char *colon = NULL;
    guint64 major = g_ascii_strtoull(fields[FIELD_DEVICE], &colon, 10);
    Mount *mount = g_new(Mount, 1);
    *mount = (Mount){
        .id = g_ascii_strtoull(fields[FIELD_ID], NULL, 10),
        .device = makedev(major, g_ascii_strtoull(colon + 1, NULL, 10)),
        .root = g_strcompress(fields[FIELD_ROOT]),
        .point = g_strcompress(fields[FIELD_POINT]),
        .type = g_strcompress(fields[dash + 1]),
        .origin = g_strcompress(fields[dash + 2]),
    };
    return mount;
}

GPtrArray *mounts_read(void)
{
    GPtrArray *mounts = g_ptr_array_new_with_free_func(mount_free);
    g_autofree char *table = NULL;
    if (!g_file_get_contents(MOUNT_TABLE_PATH, &table, NULL, NULL))
        return mounts;
    g_auto(GStrv) lines = g_strsplit(table, "\n", -1);
    for (char **line = lines; *line != NULL; line++) {
        Mount *mount = parse_line(*line);
        if (mount != NULL)
            g_ptr_array_add(mounts, mount);
    }
    return mounts;
}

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
