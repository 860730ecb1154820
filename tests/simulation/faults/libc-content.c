/* The calls that open, read, write and sync files. */
#include <errno.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "faults/fake-source.h"
#include "faults/replace.h"
#include "machine/scheduler.h"

/* The argument after `flags`, which only some flags bring. */
#define MODE_AFTER(flags)                                                                          \
    ({                                                                                             \
        va_list arguments;                                                                         \
        va_start(arguments, flags);                                                                \
        mode_t given = ((flags)&O_CREAT) ? va_arg(arguments, mode_t) : 0;                          \
        va_end(arguments);                                                                         \
        given;                                                                                     \
    })

REPLACE(int, ftruncate64, int fd, off_t size)
{
    Call call = CALL(CALL_RESIZE, {fd, ""}, .length = size);
    return PERFORM(call, REAL(ftruncate64)(fd, size));
}

/* It sets no room aside, which would only cost time. */
REPLACE(int, posix_fallocate64, int fd, off_t offset, off_t length)
{
    return fake_ftruncate64(fd, offset + length) == 0 ? 0 : errno;
}

static gboolean exists(int folder, const char *path)
{
    g_auto(Atomic) atomic = atomic_begin();
    return faccessat(folder, path, F_OK, 0) == 0;
}

REPLACE(int, openat64, int folder, const char *path, int flags, ...)
{
    mode_t mode = MODE_AFTER(flags);
    gboolean creates = (flags & O_CREAT) && !exists(folder, path);
    Call call = CALL(creates ? CALL_CREATE : CALL_OPEN, {folder, path}, .flags = flags);
    int fd =
        PERFORM(call, REAL(openat64)(folder, fake_source_redirect(&call), flags & ~O_TRUNC, mode));
    if (fd < 0 || creates || !(flags & O_TRUNC) || ftruncate(fd, 0) == 0)
        return fd;
    int number = errno;
    close(fd);
    errno = number;
    return -1;
}

REPLACE(int, open64, const char *path, int flags, ...)
{
    return fake_openat64(AT_FDCWD, path, flags, MODE_AFTER(flags));
}

REPLACE(long, syscall, long number, long first, long second, long third, long fourth, long fifth,
        long sixth)
{
    if (number != SYS_openat2)
        return REAL(syscall)(number, first, second, third, fourth, fifth, sixth);
    const struct open_how *how = (const struct open_how *)third;
    Call call = {"openat2", CALL_OPEN, {(int)first, (const char *)second}, .flags = how->flags};
    g_assert_false(how->flags & (O_CREAT | O_TRUNC));
    return PERFORM(call, REAL(syscall)(number, first, second, third, fourth, fifth, sixth));
}

REPLACE(int, close, int fd)
{
    Call call = CALL(CALL_CLOSE, {fd, ""});
    /* Only a written file's can fail, as on NFS. The descriptor is gone all the same. */
    if (scheduler_is_atomic() || (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY)
        return REAL(close)(fd);
    int result = PERFORM(call, 0);
    int number = errno;
    result |= REAL(close)(fd);
    errno = number;
    return result;
}

/* SQLite locks and unlocks for each query, and no other process is there to keep out. */
REPLACE(int, fcntl64, int fd, int command, long argument)
{
    return command == F_SETLK ? 0 : REAL(fcntl64)(fd, command, argument);
}

REPLACE(ssize_t, pread64, int fd, void *data, size_t length, off_t offset)
{
    Call call = CALL(CALL_READ, {fd, ""});
    return PERFORM(call, REAL(pread64)(fd, data, length, offset));
}

REPLACE(ssize_t, pwrite64, int fd, const void *data, size_t length, off_t offset)
{
    Call call = CALL(CALL_WRITE, {fd, ""}, .data = data, .offset = offset, .length = length);
    return PERFORM(call, REAL(pwrite64)(fd, data, call.length, offset));
}

REPLACE(int, fsync, int fd)
{
    Call call = CALL(CALL_SYNC, {fd, ""});
    return PERFORM(call, REAL(fsync)(fd));
}

REPLACE(int, fdatasync, int fd)
{
    return fake_fsync(fd);
}

REPLACE(int, syncfs, int fd)
{
    Call call = CALL(CALL_SYNC_ALL, {fd, ""});
    return PERFORM(call, 0);
}
