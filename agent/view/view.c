#include "view/view.h"

#include <errno.h>
#include <unistd.h>

#include "base/error.h"
#include "base/fd.h"
#include "hoard/top/runtime.h"
#include "view/mount-point.h"
#include "view/request.h"

static void on_init(void *data, struct fuse_conn_info *connection)
{
    /* Without this the kernel leaves it to us to clear set-id bits. */
    connection->want &= ~FUSE_CAP_HANDLE_KILLPRIV;
    /* Splicing saves large replies a copy, but would cost each request a further system call. */
    connection->want &= ~FUSE_CAP_SPLICE_READ;
    connection->want |= connection->capable & FUSE_CAP_SPLICE_WRITE;
}

static void on_outside_change(gint64 id, gpointer data)
{
    View *view = data;
    /* A negative offset drops only the attributes, which never waits. The pages go at next open. */
    if (fuse_lowlevel_notify_inval_inode(view->session, view_inode(view, id), -1, 0) != 0)
        return;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&view->lock);
    g_hash_table_add(view->outdated_pages, ID_KEY(id));
}

static struct fuse_session *session_new(View *view)
{
    struct fuse_lowlevel_ops ops = {.init = on_init};
    name_ops_install(&ops);
    folder_ops_install(&ops);
    edit_ops_install(&ops);
    file_ops_install(&ops);
    char *words[] = {"hoarder-agent"};
    struct fuse_args arguments = FUSE_ARGS_INIT(G_N_ELEMENTS(words), words);
    struct fuse_session *session = fuse_session_new(&arguments, &ops, sizeof ops, view);
    fuse_opt_free_args(&arguments);
    return session;
}

static void view_free(View *view)
{
    g_clear_pointer(&view->session, fuse_session_destroy);
    mount_point_detach(view->location->view_path);
    g_hash_table_unref(view->outdated_pages);
    g_mutex_clear(&view->lock);
    location_unref(view->location);
    g_free(view);
}

View *view_mount(Location *location, AccessFunc sink, gpointer user_data, GError **error)
{
    auto_fd device = mount_point_attach(location->view_path, error);
    if (device < 0)
        return NULL;
    View *view = g_new0(View, 1);
    view->location = location_ref(location);
    view->remote = runtime_of(location)->remote;
    view->sink = sink;
    view->user_data = user_data;
    view->uid = getuid();
    view->gid = getgid();
    view->outdated_pages = g_hash_table_new(NULL, NULL);
    g_mutex_init(&view->lock);
    view->session = session_new(view);
    g_autofree char *device_path = g_strdup_printf("/dev/fd/%d", device);
    if (view->session == NULL || fuse_session_mount(view->session, device_path) != 0) {
        fail_errno(error, ENOMEM, "libfuse");
        fd_clear(&device);
        view_free(view);
        return NULL;
    }
    device = -1;
    view->servers = servers_start(view->session);
    view_cache_listen(location->view_cache, on_outside_change, view);
    return view;
}

void view_unmount(View *view)
{
    view_cache_listen(view->location->view_cache, NULL, NULL);
    servers_stop(view->servers);
    folder_ops_release_all(view);
    file_ops_release_all(view);
    view_free(view);
}
