/* Requests that change names and attributes. */
#include <errno.h>
#include <stdio.h>

#include "hoard/ops/edit.h"
#include "hoard/ops/saving.h"
#include "hoard/ops/writing.h"
#include "view/interrupt.h"
#include "view/request.h"

static void report(fuse_req_t request, AccessOp op, const Edited *edited)
{
    view_report(request_view(request),
                (Access){.op = op,
                         .flags = S_ISDIR(edited->attributes.facts.mode) ? ACCESS_FLAG_FOLDER : 0,
                         .pid = fuse_req_ctx(request)->pid,
                         .size = ACCESS_SIZE_UNKNOWN,
                         .path = edited->path,
                         .target = edited->new_path});
}

static void make(fuse_req_t request, fuse_ino_t parent, const char *name, guint32 mode,
                 const char *target)
{
    View *view = request_view(request);
    g_auto(Edited) edited = {0};
    Result result = edit_make(view->remote, view_node(view, parent), name, mode, target, &edited);
    if (result_is_ok(result) && target == NULL)
        report(request, ACCESS_CREATE, &edited);
    reply_entry(request, result, &edited.attributes);
}

static void on_mkdir(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode)
{
    make(request, parent, name, S_IFDIR | (mode & ALLPERMS), NULL);
}

static void on_symlink(fuse_req_t request, const char *target, fuse_ino_t parent, const char *name)
{
    make(request, parent, name, S_IFLNK | ACCESSPERMS, target);
}

/* EPERM is what FAT gives too, so git, cp and others know what to do instead. */
static void on_link(fuse_req_t request, fuse_ino_t inode, fuse_ino_t parent, const char *name)
{
    fuse_reply_err(request, EPERM);
}

static Result make_file(View *view, gint64 folder, const char *name, mode_t mode,
                        Attributes *attributes)
{
    if (!S_ISREG(mode))
        return result_from_request(EPERM);
    Opening opening;
    Result result = writing_create(view->remote, folder, name, mode, &opening);
    g_free(opening.path);
    RETURN_UNLESS_OK(result);
    gint64 id = opening.file->id;
    RETURN_UNLESS_OK(saving_close(opening.file, TRUE));
    return browse_attributes(view->location, id, attributes);
}

static void on_mknod(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode,
                     dev_t device)
{
    View *view = request_view(request);
    Attributes attributes;
    Result result = make_file(view, view_node(view, parent), name, mode, &attributes);
    reply_entry(request, result, &attributes);
}

static void remove_name(fuse_req_t request, fuse_ino_t parent, const char *name, gboolean is_folder)
{
    View *view = request_view(request);
    g_auto(Edited) edited = {0};
    Result result = edit_remove(view->remote, view_node(view, parent), name, is_folder, &edited);
    if (result_is_ok(result))
        report(request, ACCESS_DELETE, &edited);
    reply_result(request, result);
}

static void on_unlink(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    remove_name(request, parent, name, FALSE);
}

static void on_rmdir(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    remove_name(request, parent, name, TRUE);
}

static void on_rename(fuse_req_t request, fuse_ino_t parent, const char *name,
                      fuse_ino_t new_parent, const char *new_name, unsigned int flags)
{
    View *view = request_view(request);
    Slot from = slot_make(view_node(view, parent), name);
    Slot to = slot_make(view_node(view, new_parent), new_name);
    g_auto(Edited) edited = {0};
    Result result = (flags & ~RENAME_NOREPLACE) != 0 ? result_from_request(EINVAL)
                    : !g_str_equal(to.name, new_name)
                        ? result_from_request(ENAMETOOLONG)
                        : edit_move(view->remote, &from, &to, flags == 0, &edited);
    if (result_is_ok(result))
        report(request, ACCESS_RENAME, &edited);
    reply_result(request, result);
}

static Result truncate_by_name(Remote *remote, gint64 id, gint64 size)
{
    Opening opening;
    Result result = writing_open(remote, id, size == 0, &opening);
    g_free(opening.path);
    RETURN_UNLESS_OK(result);
    result = writing_truncate(remote, opening.file, size);
    if (result_is_ok(result))
        return saving_close(opening.file, TRUE);
    open_file_release(opening.file, TRUE);
    return result;
}

/* A change of owner is let pass: everything in the view is its user's. */
static void on_setattr(fuse_req_t request, fuse_ino_t inode, struct stat *wanted, int fields,
                       struct fuse_file_info *info)
{
    View *view = request_view(request);
    gint64 id = view_node(view, inode);
    gboolean sets_size = (fields & FUSE_SET_ATTR_SIZE) != 0;
    gboolean sets_now = (fields & FUSE_SET_ATTR_MTIME_NOW) != 0;
    gboolean sets_time = (fields & FUSE_SET_ATTR_MTIME) && !(sets_size && sets_now);
    gboolean sets_mode = (fields & FUSE_SET_ATTR_MODE) != 0;
    guint32 mode = wanted->st_mode;
    gint64 time =
        sets_now ? facts_now() : facts_time_from(wanted->st_mtim.tv_sec, wanted->st_mtim.tv_nsec);
    Result result = RESULT_OK;
    if (sets_size) {
        GCancellable *cancellable = interrupt_begin(request);
        result = info != NULL ? file_ops_truncate(view, info, wanted->st_size)
                              : truncate_by_name(view->remote, id, wanted->st_size);
        interrupt_end(request, cancellable);
    }
    if (result_is_ok(result) && (sets_mode || sets_time))
        result = edit_set_attributes(view->location, id, sets_mode ? &mode : NULL,
                                     sets_time ? &time : NULL);
    Attributes attributes;
    if (result_is_ok(result))
        result = browse_attributes(view->location, id, &attributes);
    reply_attributes(request, result, &attributes);
}

static void on_fsyncdir(fuse_req_t request, fuse_ino_t inode, int is_data_only,
                        struct fuse_file_info *info)
{
    reply_result(request, hoard_sync(request_view(request)->location->hoard));
}

void edit_ops_install(struct fuse_lowlevel_ops *ops)
{
    ops->mkdir = on_mkdir;
    ops->symlink = on_symlink;
    ops->link = on_link;
    ops->mknod = on_mknod;
    ops->unlink = on_unlink;
    ops->rmdir = on_rmdir;
    ops->rename = on_rename;
    ops->setattr = on_setattr;
    ops->fsyncdir = on_fsyncdir;
}
