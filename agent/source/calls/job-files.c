#include "source/calls/job-files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/path.h"

/* Linux 6.8 and later answer with an id that is never reused; earlier ones with the plain id. */
#ifndef STATX_MNT_ID_UNIQUE
#define STATX_MNT_ID_UNIQUE 0x4000U
#endif

Result job_open_root(Job *job, Mounting *found, int *fd)
{
    auto_fd root = open(job->root, O_PATH | O_DIRECTORY | O_CLOEXEC);
    struct statx status;
    if (root < 0 || statx(root, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC,
                          STATX_MNT_ID | STATX_MNT_ID_UNIQUE, &status) != 0)
        return result_from_source(errno);
    *found = (Mounting){status.stx_mnt_id, makedev(status.stx_dev_major, status.stx_dev_minor)};
    *fd = g_steal_fd(&root);
    return RESULT_OK;
}

static Result open_below(Job *job, int root_fd, const char *path, int flags, int *fd)
{
    traffic_await_open(job->traffic, path);
    if (!(flags & O_PATH))
        job_announce(job, path, OWN_USE_READ);
    /* O_NONBLOCK, because a pipe may have taken the file's place. */
    struct open_how how = {
        .flags = flags | O_CLOEXEC | ((flags & O_PATH) ? 0 : O_NONBLOCK | O_NOCTTY),
        .resolve = RESOLVE_BENEATH | RESOLVE_NO_SYMLINKS,
    };
    int opened = (int)syscall(SYS_openat2, root_fd, *path != '\0' ? path : ".", &how, sizeof how);
    if (opened < 0)
        return result_from_source(errno == ENOTDIR || errno == ELOOP ? ENOENT : errno);
    *fd = opened;
    return RESULT_OK;
}

static gboolean is_bare_mount_point(Job *job, int root_fd, const char *path)
{
    auto_fd folder = -1;
    struct statx status;
    return result_is_ok(open_below(job, root_fd, path, O_PATH | O_DIRECTORY, &folder)) &&
           statx(folder, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, 0, &status) == 0 &&
           (status.stx_attributes_mask & ~status.stx_attributes & STATX_ATTR_MOUNT_ROOT);
}

Result job_open(Job *job, const char *path, int flags, int *fd)
{
    Mounting found = {0};
    auto_fd root = -1;
    /* A root that is gone says nothing of the files in it. */
    if (!result_is_ok(job_open_root(job, &found, &root)) || !mounting_equal(found, job->mounting))
        return result_from_source(ENOTCONN);
    for (char **inner = job->inner_mounts; inner != NULL && *inner != NULL; inner++) {
        if (path_below(path, *inner) != NULL && is_bare_mount_point(job, root, *inner))
            return result_from_source(EMEDIUMTYPE);
    }
    return open_below(job, root, path, flags, fd);
}

Result job_open_parent(Job *job, const char *path, const char **name, int *fd)
{
    traffic_await_open(job->traffic, path);
    const char *slash = strrchr(path, '/');
    *name = slash != NULL ? slash + 1 : path;
    g_autofree char *folder = g_strndup(path, slash != NULL ? slash - path : 0);
    return job_open(job, folder, O_PATH | O_DIRECTORY, fd);
}

static Result read_facts(int fd, const char *name, int sync_flag, Facts *facts)
{
    int flags = AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT | sync_flag;
    unsigned wanted = STATX_TYPE | STATX_MODE | STATX_SIZE | STATX_MTIME | STATX_CTIME;
    struct statx status;
    if (statx(fd, name, flags, wanted, &status) != 0)
        return result_from_source(errno);
    *facts = (Facts){
        .mode = status.stx_mode,
        .size = S_ISDIR(status.stx_mode) ? 0 : (gint64)status.stx_size,
        .mtime_ns = facts_time_from(status.stx_mtime.tv_sec, status.stx_mtime.tv_nsec),
    };
    gint64 ctime_ns = facts_time_from(status.stx_ctime.tv_sec, status.stx_ctime.tv_nsec);
    if (S_ISREG(status.stx_mode) && (status.stx_mask & STATX_CTIME) && ctime_ns != facts->mtime_ns)
        facts->ctime_ns = ctime_ns;
    return RESULT_OK;
}

Result job_stat(int fd, const char *name, gboolean afresh, Facts *facts)
{
    return read_facts(fd, name, afresh ? AT_STATX_FORCE_SYNC : 0, facts);
}

Result job_stat_cached(int fd, Facts *facts)
{
    return read_facts(fd, "", AT_STATX_DONT_SYNC, facts);
}

Result job_read_link(Job *job, int folder, const char *name, char **target)
{
    char buffer[PATH_MAX];
    gssize length = readlinkat(folder, name, buffer, sizeof buffer);
    if (length >= 0)
        *target = g_strndup(buffer, length);
    else if (errno != EPERM || !job->profile.hides_link_targets)
        return result_from_source(errno);
    return RESULT_OK;
}

Result job_touch_file(Job *job, int root_fd, const char *path)
{
    auto_fd file = -1;
    char byte = 0;
    RETURN_UNLESS_OK(open_below(job, root_fd, path, O_RDONLY, &file));
    return pread(file, &byte, 1, 0) < 0 ? result_from_source(errno) : RESULT_OK;
}

Result job_reach_server(Job *job, int root_fd)
{
    struct statfs status;
    Result result = fstatfs(root_fd, &status) == 0 ? RESULT_OK : result_from_source(errno);
    return job_lost_connection(job, result) ? result : RESULT_OK;
}
