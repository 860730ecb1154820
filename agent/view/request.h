/* What the view's request handlers share. They run on the view's threads. */
#pragma once

#include <fuse_lowlevel.h>

#include "hoard/ops/browse.h"
#include "hoard/ops/open.h"
#include "view/servers.h"
#include "view/view.h"

struct View {
    Location *location;
    Remote *remote;
    struct fuse_session *session;
    Servers *servers;
    AccessFunc sink;
    gpointer user_data;
    uid_t uid;
    gid_t gid;

    GMutex lock;
    GHashTable *outdated_pages; /* ids of nodes whose cached pages may be another version's */
    GQueue files;               /* open handles, which the kernel does not release on unmounting */
    GQueue folders;
};

View *request_view(fuse_req_t request);
gint64 view_node(const View *view, fuse_ino_t inode);
fuse_ino_t view_inode(const View *view, gint64 node);

struct fuse_entry_param view_entry(const View *view, const Attributes *attributes);

void reply_result(fuse_req_t request, Result result);

/* Both reply with `result` unless that is OK. */
void reply_entry(fuse_req_t request, Result result, const Attributes *attributes);
void reply_attributes(fuse_req_t request, Result result, const Attributes *attributes);

/* Fills in the time and the flag for the view. Ignores an access without a path. */
void view_report(const View *view, Access access);

/* A pointer in a handle, and back. */
#define HANDLE_OF(pointer) ((uint64_t)(uintptr_t)(pointer))
#define HANDLE_POINTER(info) GSIZE_TO_POINTER((info)->fh)

void name_ops_install(struct fuse_lowlevel_ops *ops);
void folder_ops_install(struct fuse_lowlevel_ops *ops);
void folder_ops_release_all(View *view);
void edit_ops_install(struct fuse_lowlevel_ops *ops);
CHECKED Result file_ops_truncate(const View *view, const struct fuse_file_info *info, gint64 size);
void file_ops_install(struct fuse_lowlevel_ops *ops);
void file_ops_release_all(View *view);
