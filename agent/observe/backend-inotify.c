#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "observe/backend.h"

#define BUFFER_BYTES (64 * 1024)
#define SPARE_BYTES (8 * 1024) /* for the second half of a rename at the end of the buffer */
#define RENAME_WAIT_MS 5
#define RENAME_LOOKAHEAD 16

#define WANTED                                                                                     \
    (IN_OPEN | IN_CLOSE | IN_CREATE | IN_DELETE | IN_MOVE | IN_DELETE_SELF | IN_MOVE_SELF)

typedef struct {
    int queue;
    gsize length;
    gboolean has_waited;
    _Alignas(struct inotify_event) char bytes[BUFFER_BYTES + SPARE_BYTES];
} Batch;

static int open_instance(void)
{
    return inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
}

static void key_from_watch(FolderKey *key, int watch)
{
    memcpy(key->bytes, &watch, sizeof watch);
    key->length = sizeof watch;
}

static int mark(int queue, int directory, FolderKey *key)
{
    char path[64];
    g_snprintf(path, sizeof path, "/proc/thread-self/fd/%d", directory);
    /* Without IN_MASK_ADD, marking again empties the mask for a moment. */
    int watch = inotify_add_watch(queue, path, WANTED | IN_MASK_ADD);
    if (watch < 0)
        return errno;
    key_from_watch(key, watch);
    return 0;
}

static void unmark_key(int queue, const FolderKey *key)
{
    int watch = 0;
    memcpy(&watch, key->bytes, sizeof watch);
    inotify_rm_watch(queue, watch);
}

static gboolean read_more(Batch *batch, gsize room)
{
    gssize count = read(batch->queue, batch->bytes + batch->length, room);
    batch->length += MAX(count, 0);
    return count > 0;
}

/* The kernel queues the halves of a rename one by one, so a read may come between them. */
static gboolean wait_for_more(Batch *batch)
{
    if (batch->has_waited)
        return FALSE;
    batch->has_waited = TRUE;
    struct pollfd wanted = {.fd = batch->queue, .events = POLLIN};
    return poll(&wanted, 1, RENAME_WAIT_MS) > 0 && read_more(batch, SPARE_BYTES);
}

static struct inotify_event *take_event(Batch *batch, gsize *offset)
{
    struct inotify_event *raw = (void *)(batch->bytes + *offset);
    *offset += sizeof *raw + raw->len;
    return raw;
}

static struct inotify_event *find_arrival(Batch *batch, gsize offset, guint32 cookie)
{
    for (int i = 0; i < RENAME_LOOKAHEAD && (offset < batch->length || wait_for_more(batch)); i++) {
        struct inotify_event *raw = take_event(batch, &offset);
        if ((raw->mask & IN_MOVED_TO) && raw->cookie == cookie)
            return raw;
    }
    return NULL;
}

static EventMask translate_mask(guint32 mask)
{
    return (mask & IN_OPEN ? EVENT_OPEN : 0) | (mask & IN_CLOSE ? EVENT_CLOSE : 0) |
           (mask & IN_CLOSE_WRITE ? EVENT_WRITTEN : 0) | (mask & IN_CREATE ? EVENT_CREATE : 0) |
           (mask & IN_DELETE ? EVENT_DELETE : 0) | (mask & IN_MOVE ? EVENT_RENAME : 0) |
           (mask & IN_ISDIR ? EVENT_FOLDER : 0) | (mask & IN_Q_OVERFLOW ? EVENT_OVERFLOW : 0) |
           (mask & (IN_DELETE_SELF | IN_MOVE_SELF | IN_UNMOUNT) ? EVENT_LEFT : 0);
}

static void parse_place(EventPlace *place, const struct inotify_event *raw)
{
    key_from_watch(&place->folder, raw->wd);
    place->name = raw->len > 0 ? raw->name : NULL;
}

/* A directory's own watch reports its opening too. */
static gboolean is_echo(const struct inotify_event *raw)
{
    return (raw->mask & IN_ISDIR) && (raw->mask & (IN_OPEN | IN_CLOSE)) && raw->len > 0;
}

static guint read_events(int queue, EventFunc func, gpointer user_data)
{
    Batch batch;
    batch.queue = queue;
    batch.length = 0;
    batch.has_waited = FALSE;
    read_more(&batch, BUFFER_BYTES);

    guint count = 0;
    for (gsize offset = 0; offset < batch.length; count++) {
        const struct inotify_event *raw = take_event(&batch, &offset);
        Event event = {.mask = translate_mask(raw->mask)};
        if (event.mask == 0 || is_echo(raw))
            continue;
        parse_place(raw->mask & IN_MOVED_TO ? &event.target : &event.place, raw);
        struct inotify_event *arrival =
            raw->mask & IN_MOVED_FROM ? find_arrival(&batch, offset, raw->cookie) : NULL;
        if (arrival != NULL) {
            parse_place(&event.target, arrival);
            arrival->mask = 0;
        }
        func(&event, user_data);
    }
    return count;
}

const Backend backend_inotify = {
    .name = "inotify",
    .open = open_instance,
    .read = read_events,
    .mark = mark,
    .unmark_key = unmark_key,
};
