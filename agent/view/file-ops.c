/* Requests on a file's content. */
#include <errno.h>
#include <fcntl.h>

#include "base/log.h"
#include "hoard/ops/saving.h"
#include "hoard/ops/writing.h"
#include "view/interrupt.h"
#include "view/request.h"

/* The kernel adds this to the flags of an open that is for executing. */
#define OPEN_FOR_EXEC 040

typedef struct {
    GList link;
    OpenFile *file;
    char *path;
    int pid; /* a release names none */
    gboolean is_writer;
    int has_written; /* atomic */
} Handle;

static Handle *handle_new(fuse_req_t request, const Opening *opening, gboolean is_writer,
                          struct fuse_file_info *info)
{
    View *view = request_view(request);
    Handle *handle = g_new(Handle, 1);
    *handle = (Handle){{.data = handle}, opening->file,
                       opening->path,    fuse_req_ctx(request)->pid,
                       is_writer,        (info->flags & (O_TRUNC | O_CREAT)) != 0};
    g_mutex_lock(&view->lock);
    g_queue_push_tail_link(&view->files, &handle->link);
    info->keep_cache = !g_hash_table_remove(view->outdated_pages, ID_KEY(opening->file->id));
    g_mutex_unlock(&view->lock);
    info->noflush = !is_writer;
    info->fh = HANDLE_OF(handle);
    return handle;
}

static void handle_free(View *view, Handle *handle, gboolean was_closed)
{
    g_mutex_lock(&view->lock);
    g_queue_unlink(&view->files, &handle->link);
    g_mutex_unlock(&view->lock);
    /* The kernel does not wait for a release; its program has heard of failures at the flush. */
    if (handle->is_writer && was_closed)
        log_failure("saving a file",
                    saving_close(handle->file, g_atomic_int_get(&handle->has_written)));
    else
        open_file_release(handle->file, handle->is_writer);
    g_free(handle->path);
    g_free(handle);
}

Result file_ops_truncate(const View *view, const struct fuse_file_info *info, gint64 size)
{
    Handle *handle = HANDLE_POINTER(info);
    g_atomic_int_set(&handle->has_written, TRUE);
    return writing_truncate(view->remote, handle->file, size);
}

static void on_open(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    gint64 id = view_node(view, inode);
    Opening opening;
    gboolean empties = (info->flags & O_TRUNC) != 0;
    gboolean is_writer = (info->flags & O_ACCMODE) != O_RDONLY || empties;
    Result result = is_writer ? writing_open(view->remote, id, empties, &opening)
                              : open_file(view->remote, id, FALSE, &opening);
    Access access = {.op = (info->flags & OPEN_FOR_EXEC) ? ACCESS_EXEC : ACCESS_OPEN,
                     .flags = opening.is_streamed ? ACCESS_FLAG_STREAMED : 0,
                     .pid = fuse_req_ctx(request)->pid,
                     .size = opening.size,
                     .path = opening.path};
    if (result.outcome == OUTCOME_OFFLINE) {
        access.op = ACCESS_USE;
        access.flags = ACCESS_FLAG_MISSED;
    }
    if (result_is_ok(result) || result.outcome == OUTCOME_OFFLINE)
        view_report(view, access);
    if (!result_is_ok(result)) {
        g_free(opening.path);
        reply_result(request, result);
        return;
    }
    Handle *handle = handle_new(request, &opening, is_writer, info);
    if (fuse_reply_open(request, info) != 0)
        handle_free(view, handle, FALSE);
}

static void on_create(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode,
                      struct fuse_file_info *info)
{
    View *view = request_view(request);
    Opening opening;
    Attributes attributes;
    Result result = writing_create(view->remote, view_node(view, parent), name, mode, &opening);
    if (result_is_ok(result))
        result = browse_attributes(view->location, opening.file->id, &attributes);
    if (!result_is_ok(result) && opening.file != NULL)
        open_file_release(opening.file, TRUE);
    if (!result_is_ok(result)) {
        g_free(opening.path);
        /* The name has just arrived from the source: the kernel must look again, and open it. */
        gboolean has_arrived =
            result_failed_with(result, SIDE_NONE, EEXIST) && !(info->flags & O_EXCL);
        reply_result(request, has_arrived ? RESULT_CHANGED : result);
        return;
    }
    Access access = {.op = ACCESS_CREATE, .pid = fuse_req_ctx(request)->pid, .path = opening.path};
    view_report(view, access);
    access.op = ACCESS_OPEN;
    view_report(view, access);
    Handle *handle = handle_new(request, &opening, TRUE, info);
    struct fuse_entry_param entry = view_entry(view, &attributes);
    if (fuse_reply_create(request, &entry, info) != 0)
        handle_free(view, handle, FALSE);
}

static void on_write(fuse_req_t request, fuse_ino_t inode, const char *data, size_t size,
                     off_t offset, struct fuse_file_info *info)
{
    Handle *handle = HANDLE_POINTER(info);
    /* The kernel's idea of where the file ends may be out of date. */
    gboolean appends = (info->flags & O_APPEND) && !info->writepage;
    GCancellable *cancellable = interrupt_begin(request);
    Result result = writing_write(request_view(request)->remote, handle->file, data, size,
                                  appends ? WRITING_APPEND : offset);
    interrupt_end(request, cancellable);
    g_atomic_int_set(&handle->has_written, TRUE);
    if (!result_is_ok(result))
        reply_result(request, result);
    else
        fuse_reply_write(request, size);
}

static void on_flush(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    const Handle *handle = HANDLE_POINTER(info);
    reply_result(request,
                 handle->is_writer ? saving_commit(handle->file, SAVE_FOR_CLOSE) : RESULT_OK);
}

static void on_fsync(fuse_req_t request, fuse_ino_t inode, int is_data_only,
                     struct fuse_file_info *info)
{
    const Handle *handle = HANDLE_POINTER(info);
    reply_result(request, saving_commit(handle->file, SAVE_FOR_SYNC));
}

static void on_read(fuse_req_t request, fuse_ino_t inode, size_t size, off_t offset,
                    struct fuse_file_info *info)
{
    const Handle *handle = HANDLE_POINTER(info);
    struct fuse_bufvec local = FUSE_BUFVEC_INIT(size);
    local.buf[0] = (struct fuse_buf){size, FUSE_BUF_IS_FD | FUSE_BUF_FD_SEEK | FUSE_BUF_FD_RETRY,
                                     .fd = open_file_fd(handle->file), .pos = offset};
    if (local.buf[0].fd >= 0) {
        fuse_reply_data(request, &local, 0);
        return;
    }
    g_autofree char *buffer = g_malloc(size);
    Result result = open_file_read(handle->file, buffer, &size, offset);
    if (!result_is_ok(result))
        reply_result(request, result);
    else
        fuse_reply_buf(request, buffer, size);
}

static void on_release(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    Handle *handle = HANDLE_POINTER(info);
    view_report(view,
                (Access){.op = ACCESS_CLOSE,
                         .flags = g_atomic_int_get(&handle->has_written) ? ACCESS_FLAG_WRITTEN : 0,
                         .pid = handle->pid,
                         .size = ACCESS_SIZE_UNKNOWN,
                         .path = handle->path});
    handle_free(view, handle, TRUE);
    fuse_reply_err(request, 0);
}

void file_ops_install(struct fuse_lowlevel_ops *ops)
{
    ops->open = on_open;
    ops->create = on_create;
    ops->write = on_write;
    ops->flush = on_flush;
    ops->fsync = on_fsync;
    ops->read = on_read;
    ops->release = on_release;
}

void file_ops_release_all(View *view)
{
    while (view->files.head != NULL)
        handle_free(view, view->files.head->data, FALSE);
}
