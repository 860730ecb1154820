#include "base/fd.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

void fd_clear(int *fd)
{
    int saved = errno;
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
    errno = saved;
}

int fd_write_at(int fd, const void *data, gsize length, gint64 offset)
{
    for (gsize done = 0; done < length;) {
        gssize count = pwrite(fd, (const char *)data + done, length - done, offset + (gint64)done);
        if (count < 0 && errno != EINTR)
            return errno;
        done += MAX(count, 0);
    }
    return 0;
}

gssize fd_read_at(int fd, void *data, gsize length, gint64 offset)
{
    gsize done = 0;
    while (done < length) {
        gssize count = pread(fd, (char *)data + done, length - done, offset + (gint64)done);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return -errno;
        done += MAX(count, 0);
    }
    return (gssize)done;
}

int fd_sync_folder(const char *path)
{
    auto_fd folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return folder >= 0 && fsync(folder) == 0 ? 0 : errno;
}

void fd_isolate_thread(const int *keep, gsize keep_count)
{
#ifndef __SANITIZE_THREAD__ /* which takes equal descriptor numbers for one file */
    if (unshare(CLONE_FILES) != 0)
        return;
    for (guint first = STDERR_FILENO + 1;;) {
        guint next_kept = G_MAXUINT;
        for (gsize i = 0; i < keep_count; i++) {
            if (keep[i] >= (int)first)
                next_kept = MIN(next_kept, (guint)keep[i]);
        }
        if (next_kept > first)
            close_range(first, next_kept - 1, 0);
        if (next_kept == G_MAXUINT)
            return;
        first = next_kept + 1;
    }
#endif
}
