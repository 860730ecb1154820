/*
 * Requests that list a folder. The kernel keeps a listing until the folder's time changes, and may
 * go on from its own copy to ours at any entry. So an entry's position is its node's id.
 */
#include "hoard/top/runtime.h"
#include "view/request.h"

/* The positions of "." and "..". */
#define DOT_ENTRIES 2

typedef struct {
    off_t position;
    guint end; /* in the listing's bytes */
} Entry;

/* A folder's entries as they were when reading began. */
typedef struct {
    GList link;
    fuse_req_t request; /* while it is being filled */
    GByteArray *bytes;  /* in the kernel's format */
    GArray *entries;
} Listing;

static Listing *listing_new(View *view)
{
    Listing *listing = g_new0(Listing, 1);
    listing->link.data = listing;
    listing->bytes = g_byte_array_new();
    listing->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&view->lock);
    g_queue_push_tail_link(&view->folders, &listing->link);
    return listing;
}

static void listing_free(View *view, Listing *listing)
{
    g_mutex_lock(&view->lock);
    g_queue_unlink(&view->folders, &listing->link);
    g_mutex_unlock(&view->lock);
    g_byte_array_unref(listing->bytes);
    g_array_unref(listing->entries);
    g_free(listing);
}

static void on_opendir(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    View *view = request_view(request);
    Access access = {.op = ACCESS_READDIR, .pid = fuse_req_ctx(request)->pid};
    g_autofree char *path = NULL;
    runtime_note_browsing(view->location, view_node(view, inode));
    Result result = browse_open_folder(view->remote, view_node(view, inode), &access.size, &path);
    if (!result_is_ok(result)) {
        reply_result(request, result);
        return;
    }
    access.path = path;
    view_report(view, access);
    Listing *listing = listing_new(view);
    info->fh = HANDLE_OF(listing);
    info->cache_readdir = TRUE;
    info->keep_cache = TRUE;
    if (fuse_reply_open(request, info) != 0)
        listing_free(view, listing);
}

static void add_entry(const char *name, gint64 id, guint32 mode, gpointer data)
{
    Listing *listing = data;
    guint count = listing->entries->len;
    guint start = listing->bytes->len;
    gsize length = fuse_add_direntry(listing->request, NULL, 0, name, NULL, 0);
    Entry entry = {count < DOT_ENTRIES ? count + 1 : id + DOT_ENTRIES, start + length};
    g_byte_array_set_size(listing->bytes, entry.end);
    fuse_add_direntry(listing->request, (char *)listing->bytes->data + start, length, name,
                      &(struct stat){.st_ino = id, .st_mode = mode}, entry.position);
    g_array_append_val(listing->entries, entry);
}

static Result fill_listing(fuse_req_t request, fuse_ino_t inode, Listing *listing)
{
    View *view = request_view(request);
    g_byte_array_set_size(listing->bytes, 0);
    g_array_set_size(listing->entries, 0);
    listing->request = request;
    Result result = browse_list(view->remote, view_node(view, inode), add_entry, listing);
    if (!result_is_ok(result))
        g_array_set_size(listing->entries, 0);
    return result;
}

/* Where in the bytes the first entry after `position` starts. */
static guint find_start(const Listing *listing, off_t position)
{
    const Entry *entries = (const Entry *)listing->entries->data;
    guint passed = 0;
    for (guint end = listing->entries->len; passed < end;) {
        guint middle = passed + (end - passed) / 2;
        if (entries[middle].position <= position)
            passed = middle + 1;
        else
            end = middle;
    }
    return passed > 0 ? entries[passed - 1].end : 0;
}

static void on_readdir(fuse_req_t request, fuse_ino_t inode, size_t size, off_t position,
                       struct fuse_file_info *info)
{
    Listing *listing = HANDLE_POINTER(info);
    gboolean starts = position == 0 || listing->entries->len == 0;
    Result result = starts ? fill_listing(request, inode, listing) : RESULT_OK;
    if (!result_is_ok(result)) {
        reply_result(request, result);
        return;
    }
    /* The kernel drops an entry that is cut short, and asks for it again. */
    guint start = find_start(listing, position);
    size = MIN(size, listing->bytes->len - start);
    /* A copy, since the listing may be released before the reply has returned. */
    g_autofree char *bytes = g_memdup2(listing->bytes->data + start, size);
    fuse_reply_buf(request, bytes, size);
}

static void on_releasedir(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    listing_free(request_view(request), HANDLE_POINTER(info));
    fuse_reply_err(request, 0);
}

void folder_ops_install(struct fuse_lowlevel_ops *ops)
{
    ops->opendir = on_opendir;
    ops->readdir = on_readdir;
    ops->releasedir = on_releasedir;
}

void folder_ops_release_all(View *view)
{
    while (view->folders.head != NULL)
        listing_free(view, view->folders.head->data);
}
