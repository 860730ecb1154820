/* Requests on a file's content. */
#include <errno.h>

#include "hoard/open-file.h"
#include "view/request.h"

/* The kernel adds this to the flags of an open that is for executing. */
#define OPEN_FOR_EXEC 040

typedef struct {
    GList link;
    OpenFile *file;
    char *path;
    int pid; /* a release names none */
} Handle;

static void handle_free(View *view, Handle *handle)
{
    g_mutex_lock(&view->lock);
    g_queue_unlink(&view->files, &handle->link);
    g_mutex_unlock(&view->lock);
    open_file_release(handle->file);
    g_free(handle->path);
    g_free(handle);
}

static void on_open(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    gint64 id = view_node(view, inode);
    Opening opening;
    int error = open_file(view->location, id, &opening);
    Access access = {.op = (info->flags & OPEN_FOR_EXEC) ? ACCESS_EXEC : ACCESS_OPEN,
                     .flags = opening.is_streamed ? ACCESS_FLAG_STREAMED : 0,
                     .pid = fuse_req_ctx(request)->pid,
                     .size = opening.size,
                     .path = opening.path};
    if (error == ENETDOWN) {
        access.op = ACCESS_USE;
        access.flags = ACCESS_FLAG_MISSED;
    }
    if (error == 0 || error == ENETDOWN)
        view_report(view, access);
    if (error != 0) {
        g_free(opening.path);
        fuse_reply_err(request, error);
        return;
    }

    Handle *handle = g_new(Handle, 1);
    *handle = (Handle){{.data = handle}, opening.file, opening.path, access.pid};
    g_mutex_lock(&view->lock);
    g_queue_push_tail_link(&view->files, &handle->link);
    info->keep_cache = !g_hash_table_remove(view->outdated_pages, ID_KEY(id));
    g_mutex_unlock(&view->lock);
    info->noflush = TRUE;
    info->fh = HANDLE_OF(handle);
    if (fuse_reply_open(request, info) != 0)
        handle_free(view, handle);
}

static void on_read(fuse_req_t request, fuse_ino_t inode, size_t size, off_t offset,
                    struct fuse_file_info *info)
{
    const Handle *handle = HANDLE_POINTER(info);
    g_autofree char *buffer = g_malloc(size);
    gssize count = open_file_read(handle->file, buffer, size, offset);
    if (count < 0)
        fuse_reply_err(request, (int)-count);
    else
        fuse_reply_buf(request, buffer, count);
}

static void on_release(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    Handle *handle = HANDLE_POINTER(info);
    view_report(view, (Access){.op = ACCESS_CLOSE,
                               .pid = handle->pid,
                               .size = ACCESS_SIZE_UNKNOWN,
                               .path = handle->path});
    handle_free(view, handle);
    fuse_reply_err(request, 0);
}

void file_ops_install(struct fuse_lowlevel_ops *ops)
{
    ops->open = on_open;
    ops->read = on_read;
    ops->release = on_release;
}

void file_ops_release_all(View *view)
{
    while (view->files.head != NULL)
        handle_free(view, view->files.head->data);
}
