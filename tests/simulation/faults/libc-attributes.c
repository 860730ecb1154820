/* The calls that get and set attributes. */
#include <fcntl.h>
#include <sys/vfs.h>

#include "faults/change-times.h"
#include "faults/fake-disk.h"
#include "faults/fake-source.h"
#include "faults/replace.h"

REPLACE(int, statx, int folder, const char *path, int flags, unsigned mask, struct statx *status)
{
    Call call = CALL(CALL_LOOK, {folder, path});
    int result = PERFORM(call, REAL(statx)(folder, path, flags, mask, status));
    if (result != 0 || call.area != AREA_SOURCE)
        return result;
    status->stx_mnt_id = fake_source_mount_id(&call);
    struct timespec changed = change_times_get(status->stx_ino);
    status->stx_ctime = (struct statx_timestamp){changed.tv_sec, changed.tv_nsec};
    /* A folder's time comes from the real clock. */
    if (S_ISDIR(status->stx_mode))
        status->stx_mtime = (struct statx_timestamp){1, 1};
    return result;
}

REPLACE(int, fstatat64, int folder, const char *path, struct stat *status, int flags)
{
    Call call = CALL(CALL_LOOK, {folder, path});
    int result = PERFORM(call, REAL(fstatat64)(folder, path, status, flags));
    if (result == 0)
        status->st_ctim = change_times_get(status->st_ino);
    return result;
}

REPLACE(int, fstat64, int fd, struct stat *status)
{
    return fake_fstatat64(fd, "", status, AT_EMPTY_PATH);
}

REPLACE(int, stat64, const char *path, struct stat *status)
{
    return fake_fstatat64(AT_FDCWD, path, status, 0);
}

REPLACE(int, lstat64, const char *path, struct stat *status)
{
    return fake_fstatat64(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

REPLACE(int, faccessat, int folder, const char *path, int mode, int flags)
{
    Call call = CALL(CALL_LOOK, {folder, path});
    return PERFORM(call, REAL(faccessat)(folder, path, mode, flags));
}

REPLACE(ssize_t, readlinkat, int folder, const char *path, char *target, size_t size)
{
    Call call = CALL(CALL_LOOK, {folder, path});
    return PERFORM(call, REAL(readlinkat)(folder, path, target, size));
}

REPLACE(int, fstatfs64, int fd, struct statfs *status)
{
    Call call = CALL(CALL_LOOK, {fd, ""});
    return PERFORM(call, REAL(fstatfs64)(fd, status));
}

REPLACE(int, statvfs64, const char *path, struct statvfs *disk)
{
    int result = REAL(statvfs64)(path, disk);
    fake_disk_describe(disk);
    return result;
}

REPLACE(int, fchmod, int fd, mode_t mode)
{
    Call call = CALL(CALL_SET_ATTRIBUTES, {fd, ""});
    return PERFORM(call, REAL(fchmod)(fd, mode));
}

REPLACE(int, chmod, const char *path, mode_t mode)
{
    Call call = CALL(CALL_SET_ATTRIBUTES, {AT_FDCWD, path});
    return PERFORM(call, REAL(chmod)(path, mode));
}

REPLACE(int, utimensat, int folder, const char *path, const struct timespec *times, int flags)
{
    Call call = CALL(CALL_SET_ATTRIBUTES, {folder, path});
    return PERFORM(call, REAL(utimensat)(folder, path, times, flags));
}
