#include "service/features/locations/mount-watch.h"

#include "base/mounts.h"
#include "hoard/top/runtime.h"

static gboolean on_mounts_changed(GIOChannel *table, GIOCondition condition, gpointer hoard)
{
    g_autoptr(GPtrArray) locations = locations_list(hoard);
    for (guint i = 0; i < locations->len; i++)
        monitor_wake(runtime_of(locations->pdata[i])->monitor);
    return G_SOURCE_CONTINUE;
}

GSource *mount_watch_new(Hoard *hoard)
{
    g_autoptr(GIOChannel) table = g_io_channel_new_file(MOUNT_TABLE_PATH, "r", NULL);
    if (table == NULL)
        return NULL;
    GSource *watch = g_io_create_watch(table, G_IO_ERR);
    g_source_set_callback(watch, G_SOURCE_FUNC(on_mounts_changed), hoard, NULL);
    g_source_attach(watch, NULL);
    return watch;
}
