#include "config.h"

#include "view/mount-point.h"

#include <errno.h>
#include <gio/gunixconnection.h>
#include <glib/gi18n.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/child.h"
#include "base/error.h"
#include "base/fd.h"
#include "base/mounts.h"
#include "base/path.h"
#include "source/calls/probe.h"

#define FUSE_DEVICE "/dev/fuse"
#define FUSERMOUNT "fusermount3"
#define MOUNT_OPTIONS "-odefault_permissions,fsname=hoarder,subtype=hoarder"
#define CHANNEL_FD 3

static gboolean check_fuse(GError **error)
{
    if (access(FUSE_DEVICE, R_OK | W_OK) != 0)
        return fail(error, HOARDER_ERROR_FAILED,
                    _("FUSE is not available (%s: %s). Install the fuse3 package, run “sudo "
                      "modprobe fuse”, and check that you may use that device."),
                    FUSE_DEVICE, g_strerror(errno));
    g_autofree char *program = g_find_program_in_path(FUSERMOUNT);
    if (program == NULL)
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
    Result result = source_probe(mount, NULL, NULL, NULL, &probe);
    return result.number == ENOTCONN || result.number == ECONNABORTED;
}

static void detach(const char *path)
{
    const char *command[] = {FUSERMOUNT, "-u", "-z", "-q", "--", path, NULL};
    if (umount2(path, MNT_DETACH | UMOUNT_NOFOLLOW) != 0)
        child_run(&(Child){command}, NULL, NULL);
}

static gboolean prepare(const char *path, GError **error)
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

/*
 * libfuse would do this too, but it keeps the cause of a refusal to itself, and allocates between
 * fork and exec, which can hang under ASan. Takes `channel`.
 */
static gboolean run_fusermount(const char *path, int channel, GError **error)
{
    g_auto(GStrv) environment =
        g_environ_setenv(g_get_environ(), "_FUSE_COMMFD", G_STRINGIFY(CHANNEL_FD), TRUE);
    Child child = {
        .command = (const char *[]){FUSERMOUNT, MOUNT_OPTIONS, "--", path, NULL},
        .environment = (const char *const *)environment,
        .channel = channel,
        .channel_number = CHANNEL_FD,
        .stderr_use = CHILD_STDERR_KEEP,
    };
    ChildOutcome outcome = child_run(&child, NULL, error);
    close(channel);
    if (outcome.end == CHILD_NOT_STARTED)
        return FALSE;
    if (child_has_succeeded(&outcome))
        return TRUE;
    g_autofree char *cause = path_display(g_strstrip(outcome.last_words));
    g_autofree char *shown = path_display(path);
    return fail(error, HOARDER_ERROR_FAILED,
                _("FUSE refused to mount the view at %s (%s). Choose a local folder of your own."),
                shown, cause);
}

int mount_point_attach(const char *path, GError **error)
{
    int ends[2];
    if (!prepare(path, error))
        return -1;
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        fail_errno(error, errno, "socketpair");
        return -1;
    }
    auto_fd ours = ends[0];
    g_autoptr(GSocket) socket =
        run_fusermount(path, ends[1], error) ? g_socket_new_from_fd(ours, error) : NULL;
    if (socket == NULL)
        return -1;
    ours = -1;
    g_autoptr(GSocketConnection) channel = g_socket_connection_factory_create_connection(socket);
    return g_unix_connection_receive_fd(G_UNIX_CONNECTION(channel), NULL, error);
}

void mount_point_detach(const char *path)
{
    gboolean is_view = FALSE;
    if (is_mount_point(path, &is_view) && is_view)
        detach(path);
}
