#include "source/job.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/path.h"

/* Linux 6.8 and later answer with an id that is never reused; earlier ones with the plain id. */
#ifndef STATX_MNT_ID_UNIQUE
#define STATX_MNT_ID_UNIQUE 0x4000U
#endif

Job *job_new(JobKind kind, int (*run)(Job *job), const char *path)
{
    Job *job = g_atomic_rc_box_new0(Job);
    job->kind = kind;
    job->run = run;
    job->path = g_strdup(path);
    g_cond_init(&job->finished);
    return job;
}

static void job_clear(gpointer data)
{
    Job *job = data;
    if (job->data != NULL)
        job->free_data(job->data);
    g_cond_clear(&job->finished);
    g_strfreev(job->inner_mounts);
    g_free(job->path);
    g_free(job->other_path);
}

void job_unref(Job *job)
{
    g_atomic_rc_box_release_full(job, job_clear);
}

int job_open_root(Job *job, Mounting *found)
{
    auto_fd root = open(job->root, O_PATH | O_DIRECTORY | O_CLOEXEC);
    struct statx status;
    if (root < 0 || statx(root, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC,
                          STATX_MNT_ID | STATX_MNT_ID_UNIQUE, &status) != 0)
        return -errno;
    *found = (Mounting){status.stx_mnt_id, makedev(status.stx_dev_major, status.stx_dev_minor)};
    return g_steal_fd(&root);
}

static int open_below(Job *job, int root_fd, const char *path, int flags)
{
    traffic_await_open(source_get_traffic(job->source), path);
    if (!(flags & O_PATH))
        job_announce(job, path, OWN_USE_READ);
    /* O_NONBLOCK, because a pipe may have taken the file's place. */
    struct open_how how = {
        .flags = flags | O_CLOEXEC | ((flags & O_PATH) ? 0 : O_NONBLOCK | O_NOCTTY),
        .resolve = RESOLVE_BENEATH | RESOLVE_NO_SYMLINKS,
    };
    int fd = (int)syscall(SYS_openat2, root_fd, *path != '\0' ? path : ".", &how, sizeof how);
    if (fd >= 0)
        return fd;
    return errno == ENOTDIR || errno == ELOOP ? -ENOENT : -errno;
}

static gboolean is_bare_mount_point(Job *job, int root_fd, const char *path)
{
    auto_fd folder = open_below(job, root_fd, path, O_PATH | O_DIRECTORY);
    struct statx status;
    return folder >= 0 && statx(folder, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, 0, &status) == 0 &&
           (status.stx_attributes_mask & ~status.stx_attributes & STATX_ATTR_MOUNT_ROOT);
}

int job_open(Job *job, const char *path, int flags)
{
    Mounting found = {0};
    auto_fd root = job_open_root(job, &found);
    if (root < 0 || !mounting_equal(found, job->mounting))
        return -ENOTCONN;
    for (char **inner = job->inner_mounts; inner != NULL && *inner != NULL; inner++) {
        if (path_below(path, *inner) != NULL && is_bare_mount_point(job, root, *inner))
            return -EMEDIUMTYPE;
    }
    return open_below(job, root, path, flags);
}

int job_open_parent(Job *job, const char *path, const char **name)
{
    const char *slash = strrchr(path, '/');
    *name = slash != NULL ? slash + 1 : path;
    g_autofree char *folder = g_strndup(path, slash != NULL ? slash - path : 0);
    return job_open(job, folder, O_PATH | O_DIRECTORY);
}

int job_stat(int fd, const char *name, gboolean afresh, Facts *facts)
{
    int flags =
        AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT | (afresh ? AT_STATX_FORCE_SYNC : 0);
    struct statx status;
    if (statx(fd, name, flags, STATX_TYPE | STATX_MODE | STATX_SIZE | STATX_MTIME, &status) != 0)
        return errno;
    *facts = (Facts){
        .mode = status.stx_mode,
        .size = S_ISDIR(status.stx_mode) ? 0 : (gint64)status.stx_size,
        .mtime_ns = facts_time_from(status.stx_mtime.tv_sec, status.stx_mtime.tv_nsec),
    };
    return 0;
}

int job_touch_file(Job *job, int root_fd, const char *path)
{
    auto_fd file = open_below(job, root_fd, path, O_RDONLY);
    if (file < 0)
        return -file;
    char byte = 0;
    return pread(file, &byte, 1, 0) < 0 ? errno : 0;
}

gboolean job_error_is_broad(int error)
{
    static const int broad[] = {EIO,       ENOTCONN,    ECONNABORTED, ECONNRESET, ECONNREFUSED,
                                EHOSTDOWN, ENETUNREACH, EHOSTUNREACH, ENETDOWN,   ETIMEDOUT,
                                ESTALE,    ENODEV,      ENXIO,        ENOMEDIUM,  EREMOTEIO,
                                EPIPE,     ESHUTDOWN};
    for (gsize i = 0; i < G_N_ELEMENTS(broad); i++) {
        if (error == broad[i])
            return TRUE;
    }
    return FALSE;
}
