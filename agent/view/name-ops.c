/* Requests that read names and attributes. */
#include <errno.h>
#include <string.h>
#include <sys/statvfs.h>

#include "hoard/top/runtime.h"
#include "view/request.h"

/* It is never listed, so that copying a file does not copy it along. */
#define STATE_ATTRIBUTE "user.hoarder.state"

static void on_lookup(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    View *view = request_view(request);
    Attributes attributes;
    g_autofree char *path = NULL;
    runtime_note_browsing(view->location, view_node(view, parent));
    Result result = browse_lookup(view->remote, view_node(view, parent), name, &attributes, &path);
    if (result_is_ok(result))
        view_report(view, (Access){.op = ACCESS_STAT,
                                   .pid = fuse_req_ctx(request)->pid,
                                   .size = attributes.facts.size,
                                   .path = path});
    if (result.outcome == OUTCOME_ABSENT) /* with no inode, the kernel remembers the absence */
        fuse_reply_entry(request, &(struct fuse_entry_param){.entry_timeout = VIEW_CACHE_SECONDS});
    else
        reply_entry(request, result, &attributes);
}

static void on_getattr(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    Attributes attributes;
    Result result = browse_attributes(view->location, view_node(view, inode), &attributes);
    reply_attributes(request, result, &attributes);
}

static void on_readlink(fuse_req_t request, fuse_ino_t inode)
{
    View *view = request_view(request);
    g_autofree char *target = NULL;
    Result result = browse_target(view->location, view_node(view, inode), &target);
    if (!result_is_ok(result))
        reply_result(request, result);
    else
        fuse_reply_readlink(request, target);
}

static void on_getxattr(fuse_req_t request, fuse_ino_t inode, const char *name, size_t size)
{
    View *view = request_view(request);
    const char *state = NULL;
    Result result = g_str_equal(name, STATE_ATTRIBUTE)
                        ? browse_state(view->location, view_node(view, inode), &state)
                        : result_from_request(ENODATA);
    if (!result_is_ok(result))
        reply_result(request, result);
    else if (size == 0)
        fuse_reply_xattr(request, strlen(state));
    else if (size < strlen(state))
        fuse_reply_err(request, ERANGE);
    else
        fuse_reply_buf(request, state, strlen(state));
}

/* Of the local disk, where writes land: asking the source could hang. */
static void on_statfs(fuse_req_t request, fuse_ino_t inode)
{
    struct statvfs disk;
    if (statvfs(request_view(request)->location->data_path, &disk) != 0) {
        fuse_reply_err(request, errno);
        return;
    }
    disk.f_namemax = NAME_MAX;
    fuse_reply_statfs(request, &disk);
}

void name_ops_install(struct fuse_lowlevel_ops *ops)
{
    ops->lookup = on_lookup;
    ops->getattr = on_getattr;
    ops->readlink = on_readlink;
    ops->getxattr = on_getxattr;
    ops->statfs = on_statfs;
}
