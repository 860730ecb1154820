#include "app/pages/mounted.h"

#include <gio/gio.h>
#include <gio/gunixmounts.h>

#include "app/link/places.h"
#include "app/link/record.h"

static gboolean is_worth_offering(GUnixMountEntry *mount)
{
    static const char *const REMOTE_TYPES[] = {"9p",
                                               "afs",
                                               "ceph",
                                               "cifs",
                                               "davfs",
                                               "fuse.curlftpfs",
                                               "fuse.davfs2",
                                               "fuse.gcsfuse",
                                               "fuse.glusterfs",
                                               "fuse.onedriver",
                                               "fuse.rclone",
                                               "fuse.s3fs",
                                               "fuse.seadrive",
                                               "fuse.sshfs",
                                               "nfs",
                                               "nfs4",
                                               "smb3",
                                               NULL};
    const char *path = g_unix_mount_get_mount_path(mount);
    const char *type = g_unix_mount_get_fs_type(mount);
    gboolean is_removable =
        g_str_has_prefix(path, "/media/") || g_str_has_prefix(path, "/run/media/");
    return g_strv_contains(REMOTE_TYPES, type) || (is_removable && !g_str_equal(type, "autofs"));
}

static void offer(GVariantBuilder *offers, GVariant *status, const char *path, const char *name,
                  const char *origin)
{
    g_autoptr(GVariant) locations = record_list(status, "locations");
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        if (g_str_equal(record_path(location, "source"), path))
            return;
    }
    g_variant_builder_add_parsed(offers, "{'path': <%^ay>, 'name': <%s>, 'origin': <%s>}", path,
                                 name, origin);
}

/* What was opened in the file manager. All of it lies below one FUSE mount. */
static void offer_gvfs(GVariantBuilder *offers, GVariant *status)
{
    g_autoptr(GVolumeMonitor) monitor = g_volume_monitor_get();
    g_autolist(GMount) mounts = g_volume_monitor_get_mounts(monitor);
    for (GList *mount = mounts; mount != NULL; mount = mount->next) {
        g_autoptr(GFile) root = g_mount_get_root(mount->data);
        g_autofree char *name = g_mount_get_name(mount->data);
        g_autofree char *address = g_file_get_parse_name(root);
        if (!g_file_is_native(root) && g_file_peek_path(root) != NULL)
            offer(offers, status, g_file_peek_path(root), name, address);
    }
}

GVariant *mounted_list(GVariant *status)
{
    g_auto(GVariantBuilder) offers = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    g_autolist(GUnixMountEntry) mounts = g_unix_mounts_get(NULL);
    gboolean has_gvfs = FALSE;
    for (GList *mount = mounts; mount != NULL; mount = mount->next) {
        has_gvfs |= g_str_equal(g_unix_mount_get_fs_type(mount->data), "fuse.gvfsd-fuse");
        if (!is_worth_offering(mount->data))
            continue;
        const char *path = g_unix_mount_get_mount_path(mount->data);
        g_autofree char *name = place_name(path);
        g_autofree char *origin = place_text(path);
        offer(&offers, status, path, name, origin);
    }
    if (has_gvfs)
        offer_gvfs(&offers, status);
    return g_variant_builder_end(&offers);
}
