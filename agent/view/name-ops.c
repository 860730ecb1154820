/* Requests that read names and attributes. */
#include <errno.h>
#include <string.h>
#include <sys/statvfs.h>

#include "view/request.h"

/* It is never listed, so that copying a file does not copy it along. */
#define STATE_ATTRIBUTE "user.hoarder.state"

/* A folder's entries as they were when reading began, in the kernel's format. */
typedef struct {
    GList link;
    fuse_req_t request; /* while it is being filled */
    GByteArray *entries;
    gint64 count;
} Listing;

static void on_lookup(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    View *view = request_view(request);
    Attributes attributes;
    g_autofree char *path = NULL;
    int error = browse_lookup(view->location, view_node(view, parent), name, &attributes, &path);
    if (error == 0)
        view_report(view, (Access){.op = ACCESS_STAT,
                                   .pid = fuse_req_ctx(request)->pid,
                                   .size = attributes.facts.size,
                                   .path = path});
    reply_entry(request, error, &attributes);
}

static void on_getattr(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    Attributes attributes;
    int error = browse_attributes(view->location, view_node(view, inode), &attributes);
    reply_attributes(request, error, &attributes);
}

static void on_readlink(fuse_req_t request, fuse_ino_t inode)
{
    View *view = request_view(request);
    g_autofree char *target = NULL;
    int error = browse_target(view->location, view_node(view, inode), &target);
    if (error != 0)
        fuse_reply_err(request, error);
    else
        fuse_reply_readlink(request, target);
}

static void on_getxattr(fuse_req_t request, fuse_ino_t inode, const char *name, size_t size)
{
    View *view = request_view(request);
    const char *state = NULL;
    int error = g_str_equal(name, STATE_ATTRIBUTE)
                    ? browse_state(view->location, view_node(view, inode), &state)
                    : ENODATA;
    if (error != 0)
        fuse_reply_err(request, error);
    else if (size == 0)
        fuse_reply_xattr(request, strlen(state));
    else if (size < strlen(state))
        fuse_reply_err(request, ERANGE);
    else
        fuse_reply_buf(request, state, strlen(state));
}

static void listing_free(View *view, Listing *listing)
{
    g_mutex_lock(&view->lock);
    g_queue_unlink(&view->folders, &listing->link);
    g_mutex_unlock(&view->lock);
    g_byte_array_unref(listing->entries);
    g_free(listing);
}

static void on_opendir(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    Listing *listing = g_new0(Listing, 1);
    listing->link.data = listing;
    listing->entries = g_byte_array_new();
    g_mutex_lock(&view->lock);
    g_queue_push_tail_link(&view->folders, &listing->link);
    g_mutex_unlock(&view->lock);
    info->fh = HANDLE_OF(listing);
    if (fuse_reply_open(request, info) != 0)
        listing_free(view, listing);
}

static void add_entry(const char *name, gint64 id, guint32 mode, gpointer data)
{
    Listing *listing = data;
    guint start = listing->entries->len;
    gsize length = fuse_add_direntry(listing->request, NULL, 0, name, NULL, 0);
    g_byte_array_set_size(listing->entries, start + length);
    fuse_add_direntry(listing->request, (char *)listing->entries->data + start, length, name,
                      &(struct stat){.st_ino = id, .st_mode = mode}, listing->entries->len);
    listing->count++;
}

static int fill_listing(fuse_req_t request, gint64 folder, Listing *listing)
{
    View *view = request_view(request);
    g_autofree char *path = NULL;
    g_byte_array_set_size(listing->entries, 0);
    listing->request = request;
    listing->count = -2; /* for "." and ".." */
    int error = browse_list(view->location, folder, add_entry, listing, &path);
    view_report(view, (Access){.op = ACCESS_READDIR,
                               .pid = fuse_req_ctx(request)->pid,
                               .size = listing->count,
                               .path = path});
    return error;
}

static void on_readdir(fuse_req_t request, fuse_ino_t inode, size_t size, off_t offset,
                       struct fuse_file_info *info)
{
    Listing *listing = HANDLE_POINTER(info);
    gboolean starts = offset == 0 || listing->entries->len == 0;
    int error =
        starts ? fill_listing(request, view_node(request_view(request), inode), listing) : 0;
    if (error != 0) {
        fuse_reply_err(request, error);
        return;
    }
    /* The kernel drops an entry that is cut short, and asks for it again. */
    gsize start = MIN((gsize)offset, listing->entries->len);
    fuse_reply_buf(request, (char *)listing->entries->data + start,
                   MIN(size, listing->entries->len - start));
}

static void on_releasedir(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    listing_free(request_view(request), HANDLE_POINTER(info));
    fuse_reply_err(request, 0);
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
    ops->opendir = on_opendir;
    ops->readdir = on_readdir;
    ops->releasedir = on_releasedir;
    ops->statfs = on_statfs;
}

void name_ops_release_all(View *view)
{
    while (view->folders.head != NULL)
        listing_free(view, view->folders.head->data);
}
