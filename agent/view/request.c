#include "view/request.h"

#define SECTOR_BYTES 512
#define PREFERRED_IO_BYTES (128 * 1024)

View *request_view(fuse_req_t request)
{
    return fuse_req_userdata(request);
}

gint64 view_node(const View *view, fuse_ino_t inode)
{
    return inode == FUSE_ROOT_ID ? view->location->root : (gint64)inode;
}

fuse_ino_t view_inode(const View *view, gint64 node)
{
    return node == view->location->root ? FUSE_ROOT_ID : (fuse_ino_t)node;
}

struct fuse_entry_param view_entry(const View *view, const Attributes *attributes)
{
    const Facts *facts = &attributes->facts;
    struct timespec time = facts_time(facts);
    struct stat status = {
        .st_ino = attributes->id,
        .st_mode = facts->mode,
        /* For a folder, 1 tells find that the number of subfolders is unknown. */
        .st_nlink = attributes->is_deleted ? 0 : 1,
        .st_uid = view->uid,
        .st_gid = view->gid,
        .st_size = facts->size,
        .st_blksize = (blksize_t)PREFERRED_IO_BYTES,
        .st_blocks = (facts->size + SECTOR_BYTES - 1) / SECTOR_BYTES,
        .st_atim = time,
        .st_mtim = time,
        .st_ctim = time,
    };
    return (struct fuse_entry_param){.ino = view_inode(view, attributes->id),
                                     .attr = status,
                                     .attr_timeout = VIEW_CACHE_SECONDS,
                                     .entry_timeout = VIEW_CACHE_SECONDS};
}

void reply_result(fuse_req_t request, Result result)
{
    fuse_reply_err(request, result_to_errno(result));
}

void reply_entry(fuse_req_t request, Result result, const Attributes *attributes)
{
    if (!result_is_ok(result)) {
        reply_result(request, result);
        return;
    }
    struct fuse_entry_param entry = view_entry(request_view(request), attributes);
    fuse_reply_entry(request, &entry);
}

void reply_attributes(fuse_req_t request, Result result, const Attributes *attributes)
{
    if (!result_is_ok(result)) {
        reply_result(request, result);
        return;
    }
    struct fuse_entry_param entry = view_entry(request_view(request), attributes);
    fuse_reply_attr(request, &entry.attr, VIEW_CACHE_SECONDS);
}

void view_report(const View *view, Access access)
{
    if (access.path == NULL)
        return;
    access.time_us = g_get_real_time();
    access.flags |= ACCESS_FLAG_VIEW;
    view->sink(&access, view->user_data);
}
