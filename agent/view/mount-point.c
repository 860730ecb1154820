#include "config.h"

#include "view/mount-point.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <sys/mount.h>
#include <unistd.h>

#include "base/error.h"
#include "base/mounts.h"
#include "base/path.h"
#include "source/probe.h"

#define FUSE_DEVICE "/dev/fuse"
#define FUSERMOUNT "fusermount3"

static gboolean check_fuse(GError **error)
{
    if (access(FUSE_DEVICE, R_OK | W_OK) != 0)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("FUSE is not available (%s: %s). Install the fuse3 package, run “sudo "
                      "modprobe fuse”, and check that you may use that device."),
                    FUSE_DEVICE, g_strerror(errno));
    g_autofree char *program = g_find_program_in_path(FUSERMOUNT);
    if (program == NULL && geteuid() != 0)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("FUSE is not available: %s is missing. Install the fuse3 package."),
                    FUSERMOUNT);
    return TRUE;
}

static gboolean is_mount_point(const char *path, gboolean *is_view)
{
    g_autoptr(GPtrArray) mounts = mounts_read();
    const Mount *mount = mounts_find(mounts, path);
    *is_view = mount != NULL && g_str_equal(mount->type, VIEW_MOUNT_TYPE);
    return mount != NULL && g_str_equal(mount->point, path);
}

static gboolean is_dead(const char *path)
{
    g_autoptr(Source) mount = source_new(path, NULL, NULL, NULL);
    g_autoptr(Probe) probe = NULL;
    int error = source_probe(mount, NULL, NULL, NULL, &probe);
    return error == ENOTCONN || error == ECONNABORTED;
}

static void detach(const char *path)
{
    const char *command[] = {FUSERMOUNT, "-u", "-z", "-q", "--", path, NULL};
    if (umount2(path, MNT_DETACH | UMOUNT_NOFOLLOW) != 0)
        g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                     NULL, NULL);
}

gboolean mount_point_prepare(const char *path, GError **error)
{
    if (!check_fuse(error))
        return FALSE;
    g_autofree char *shown = path_display(path);
    gboolean is_view = FALSE;
    if (is_mount_point(path, &is_view) && is_view && is_dead(path))
        detach(path);
    if (is_mount_point(path, &is_view))
        return fail(error, HOARDER_ERROR_EXISTS,
                    _("Something is already mounted at %s. Unmount it, or choose another view."),
                    shown);
    if (g_mkdir_with_parents(path, 0700) != 0)
        return fail_errno(error, errno, _("Cannot make the view’s folder %s"), shown);
    return TRUE;
}
