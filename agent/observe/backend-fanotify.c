#include <errno.h>
#include <string.h>
#include <sys/fanotify.h>
#include <unistd.h>

#include "observe/backend.h"

#ifndef AT_HANDLE_FID
#define AT_HANDLE_FID 0x200
#endif

#define BUFFER_BYTES (64 * 1024)

/* FAN_ACCESS would tell a listing from an open, but costs an event for each read of a file. */
#define WANTED                                                                                     \
    (FAN_OPEN | FAN_OPEN_EXEC | FAN_CLOSE | FAN_CREATE | FAN_DELETE | FAN_RENAME |                 \
     FAN_DELETE_SELF | FAN_MOVE_SELF | FAN_ONDIR | FAN_EVENT_ON_CHILD)

/*
 * With the target's handle, events merge only if they are about one inode, so a merged create and
 * delete came in that order. It needs Linux 5.17, as FAN_RENAME does.
 */
static int open_group(void)
{
    return fanotify_init(FAN_CLASS_NOTIF | FAN_CLOEXEC | FAN_NONBLOCK | FAN_REPORT_DFID_NAME_TARGET,
                         O_RDONLY);
}

static void key_from_handle(FolderKey *key, const struct file_handle *handle)
{
    gsize length = MIN(handle->handle_bytes, MAX_HANDLE_SZ);
    memcpy(key->bytes, &handle->handle_type, sizeof(int));
    memcpy(key->bytes + sizeof(int), handle->f_handle, length);
    key->length = sizeof(int) + length;
}

static int read_key(int directory, int flags, FolderKey *key)
{
    union {
        struct file_handle handle;
        char room[sizeof(struct file_handle) + MAX_HANDLE_SZ];
    } buffer = {.handle.handle_bytes = MAX_HANDLE_SZ};
    int mount_id = 0;
    if (name_to_handle_at(directory, "", &buffer.handle, &mount_id, AT_EMPTY_PATH | flags) != 0)
        return errno;
    key_from_handle(key, &buffer.handle);
    return 0;
}

static int mark(int queue, int directory, FolderKey *key)
{
    int error = read_key(directory, AT_HANDLE_FID, key);
    if (error == EINVAL) /* before Linux 6.5 */
        error = read_key(directory, 0, key);
    if (error != 0)
        return error;
    return fanotify_mark(queue, FAN_MARK_ADD, WANTED, directory, NULL) == 0 ? 0 : errno;
}

/* Takes away an event that was never asked for, which fails only where there is no mark. */
static gboolean is_marked(int queue, int directory)
{
    return fanotify_mark(queue, FAN_MARK_REMOVE, FAN_ATTRIB, directory, NULL) == 0 ||
           errno != ENOENT;
}

static void unmark(int queue, int directory)
{
    fanotify_mark(queue, FAN_MARK_REMOVE, WANTED, directory, NULL);
}

static EventMask translate_mask(guint64 mask)
{
    return (mask & FAN_OPEN ? EVENT_OPEN : 0) | (mask & FAN_OPEN_EXEC ? EVENT_EXEC : 0) |
           (mask & FAN_CLOSE ? EVENT_CLOSE : 0) | (mask & FAN_CLOSE_WRITE ? EVENT_WRITTEN : 0) |
           (mask & FAN_CREATE ? EVENT_CREATE : 0) | (mask & FAN_DELETE ? EVENT_DELETE : 0) |
           (mask & FAN_RENAME ? EVENT_RENAME : 0) | (mask & FAN_ONDIR ? EVENT_FOLDER : 0) |
           (mask & (FAN_DELETE_SELF | FAN_MOVE_SELF) ? EVENT_LEFT : 0) |
           (mask & FAN_Q_OVERFLOW ? EVENT_OVERFLOW : 0);
}

static void parse_place(EventPlace *place, const struct fanotify_event_info_fid *info)
{
    const struct file_handle *handle = (const void *)info->handle;
    const char *name = (const char *)handle->f_handle + handle->handle_bytes;
    key_from_handle(&place->folder, handle);
    place->name = g_str_equal(name, ".") ? NULL : name;
}

static void parse_places(Event *event, const char *record, const char *end)
{
    while (record < end) {
        const struct fanotify_event_info_fid *info = (const void *)record;
        if (info->hdr.info_type == FAN_EVENT_INFO_TYPE_DFID_NAME ||
            info->hdr.info_type == FAN_EVENT_INFO_TYPE_OLD_DFID_NAME)
            parse_place(&event->place, info);
        else if (info->hdr.info_type == FAN_EVENT_INFO_TYPE_NEW_DFID_NAME)
            parse_place(&event->target, info);
        record += info->hdr.len;
    }
}

static guint read_events(int queue, EventFunc func, gpointer user_data)
{
    _Alignas(struct fanotify_event_metadata) char buffer[BUFFER_BYTES];
    gssize length = read(queue, buffer, sizeof buffer);
    guint count = 0;
    for (gssize offset = 0; offset < length; count++) {
        struct fanotify_event_metadata header; /* copied, since events are aligned to 4 bytes */
        const char *start = buffer + offset;
        memcpy(&header, start, sizeof header);
        Event event = {.mask = translate_mask(header.mask), .pid = header.pid};
        parse_places(&event, start + header.metadata_len, start + header.event_len);
        func(&event, user_data);
        offset += header.event_len;
    }
    return count;
}

const Backend backend_fanotify = {
    .name = "fanotify",
    .knows_own_events = TRUE,
    .open = open_group,
    .read = read_events,
    .mark = mark,
    .is_marked = is_marked,
    .unmark = unmark,
};
