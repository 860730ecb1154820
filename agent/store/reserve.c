#include "store/reserve.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/fd.h"

#define PIECE_BYTES ((gint64)256 << 10)
#define LEAST_BYTES ((gint64)1 << 20)
#define MOST_BYTES ((gint64)8 << 20)
#define DISK_DIVISOR 32

/* Several pieces, so that a refill cannot take one from under whoever has just spent it. */
#define MARGIN_BYTES (4 * PIECE_BYTES)

struct Reserve {
    char *path;
    char *folder;
    gint64 full_bytes;

    GMutex lock; /* for all below */
    int fd;      /* -1 until the file could be opened */
    gint64 bytes;
};

static gint64 free_bytes(const Reserve *reserve)
{
    struct statvfs disk;
    return statvfs(reserve->folder, &disk) == 0 ? (gint64)(disk.f_bavail * disk.f_frsize) : 0;
}

static gboolean open_file(Reserve *reserve)
{
    auto_fd fd = open(reserve->path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0)
        return FALSE;
    /* A backup may have brought it back with holes, which hold no room. */
    gboolean has_holes = status.st_blocks * S_BLKSIZE < status.st_size;
    if (has_holes && ftruncate(fd, 0) != 0)
        return FALSE;
    reserve->bytes = has_holes ? 0 : status.st_size;
    reserve->fd = g_steal_fd(&fd);
    return TRUE;
}

static void grow(Reserve *reserve, gint64 margin)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&reserve->lock);
    if (reserve->fd < 0 && !open_file(reserve))
        return;
    if (reserve->bytes >= reserve->full_bytes)
        return;
    gint64 step = MIN(reserve->full_bytes - reserve->bytes, free_bytes(reserve) - margin);
    if (step > 0 && posix_fallocate(reserve->fd, reserve->bytes, step) == 0)
        reserve->bytes += step;
}

Reserve *reserve_new(const char *path)
{
    Reserve *reserve = g_new0(Reserve, 1);
    reserve->path = g_strdup(path);
    reserve->folder = g_path_get_dirname(path);
    reserve->fd = -1;
    g_mutex_init(&reserve->lock);
    struct statvfs disk;
    gint64 share = statvfs(reserve->folder, &disk) == 0
                       ? (gint64)(disk.f_blocks * disk.f_frsize / DISK_DIVISOR)
                       : MOST_BYTES;
    reserve->full_bytes = CLAMP(share - share % PIECE_BYTES, LEAST_BYTES, MOST_BYTES);
    reserve_refill(reserve);
    return reserve;
}

void reserve_free(Reserve *reserve)
{
    /* A database frees its log as it closes, and needs that room to open again. */
    grow(reserve, 0);
    fd_clear(&reserve->fd);
    g_mutex_clear(&reserve->lock);
    g_free(reserve->folder);
    g_free(reserve->path);
    g_free(reserve);
}

gboolean reserve_spend(Reserve *reserve)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&reserve->lock);
    gint64 rest = MAX(reserve->bytes - PIECE_BYTES, 0);
    if (reserve->bytes == 0 || ftruncate(reserve->fd, rest) != 0)
        return FALSE;
    reserve->bytes = rest;
    return TRUE;
}

void reserve_refill(Reserve *reserve)
{
    grow(reserve, MARGIN_BYTES);
}

guint64 reserve_left(Reserve *reserve)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&reserve->lock);
    return (guint64)reserve->bytes;
}

gboolean reserve_is_disk_full(Reserve *reserve)
{
    struct statvfs disk;
    return statvfs(reserve->folder, &disk) == 0 && disk.f_bavail == 0;
}
