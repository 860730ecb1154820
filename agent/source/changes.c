#include "source/changes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/fd.h"
#include "source/job.h"

#define WRITE_PERMISSIONS (S_IWUSR | S_IWGRP | S_IWOTH)

#define WINDOW_TIME G_TIME_SPAN_SECOND
#define WINDOW_GROWTH 8
#define LARGEST_WINDOW ((gint64)128 << 20)

typedef struct {
    Upload upload; /* owns its strings */
    Precedence precedence;
    GCancellable *stop;
    gboolean sets_mode;
    gboolean sets_time;
    Facts stored;
} Change;

static void change_free(gpointer data)
{
    Change *change = data;
    g_free((char *)change->upload.temporary);
    g_free((char *)change->upload.content);
    g_clear_object(&change->stop);
    g_free(change);
}

static Job *change_new(int (*run)(Job *job), const char *path, Change change)
{
    Job *job = job_new(JOB_CHANGES, run, path);
    change.upload.path = NULL;
    change.upload.temporary = g_strdup(change.upload.temporary);
    change.upload.content = g_strdup(change.upload.content);
    job->data = g_memdup2(&change, sizeof change);
    job->free_data = change_free;
    return job;
}

static int run_change(Source *source, Job *job, const Waiter *waiter, Facts *stored)
{
    int error = source_run(source, job, waiter);
    if (error == 0 && stored != NULL)
        *stored = ((Change *)job->data)->stored;
    job_unref(job);
    return error;
}

/* The last look at the job's path before it is changed. */
static int confirm(Job *job, int folder, const char *name)
{
    const Sighting *seen = &((Change *)job->data)->upload.replaced;
    gboolean needs_digest = seen->digest.hex[0] != '\0' && seen->is_too_fresh;
    int error = job_examine(job, needs_digest);
    if (seen->facts.mode == 0)
        return error == ENOENT ? job_beat(job, 0) : error != 0 ? error : EAGAIN;
    if (error == 0 && needs_digest && !digest_equal(&job->digest, &seen->digest))
        return EAGAIN;
    /* This also lets a FUSE mount finish closing the file, which it would otherwise hide. */
    if (error != 0 || (error = job_stat(folder, name, TRUE, &job->facts)) != 0)
        return error == ENOENT ? EAGAIN : error;
    gboolean is_same = S_ISDIR(seen->facts.mode) ? S_ISDIR(job->facts.mode)
                                                 : facts_same_version(&job->facts, &seen->facts);
    return is_same ? job_beat(job, 0) : EAGAIN;
}

static int rename_into_place(Job *job, int from_folder, const char *from, int folder,
                             const char *name)
{
    int error = confirm(job, folder, name);
    if (error != 0)
        return error;
    if (((Change *)job->data)->upload.replaced.facts.mode == 0) {
        if (renameat2(from_folder, from, folder, name, RENAME_NOREPLACE) == 0)
            return 0;
        if (errno != EINVAL && errno != ENOSYS && errno != EOPNOTSUPP)
            return errno == EEXIST ? EAGAIN : errno;
    }
    return renameat(from_folder, from, folder, name) == 0 ? 0 : errno;
}

/* For calls that many sources have no use for, and refuse in one of these ways. */
static int unless_unsupported(int result)
{
    return result == 0 || errno == EPERM || errno == ENOSYS || errno == EOPNOTSUPP ||
                   errno == EINVAL
               ? 0
               : errno;
}

typedef struct {
    Job *job;
    int remote;
    gint64 window;
    gint64 window_start; /* an offset */
    gint64 window_time;
} Transfer;

/*
 * Keeps what lies in the connection's buffers to about a second's worth. Behind more, other calls
 * would be so slow that the server could pass for dead.
 */
static int pace(Transfer *transfer, gint64 written)
{
    const Change *change = transfer->job->data;
    if (!transfer->job->habits.syncs_midway || written >= change->upload.facts.size ||
        written - transfer->window_start < transfer->window)
        return 0;
    if (fdatasync(transfer->remote) != 0 && errno != EINVAL && errno != ENOSYS)
        return errno;
    gint64 now = g_get_monotonic_time();
    gint64 bytes = written - transfer->window_start;
    gint64 fitting = bytes * WINDOW_TIME / MAX(now - transfer->window_time, 1);
    transfer->window = MIN(fitting, MIN(WINDOW_GROWTH * bytes, LARGEST_WINDOW));
    transfer->window_start = written;
    transfer->window_time = now;
    return 0;
}

static int on_piece(const void *piece, gsize length, gint64 offset, gpointer data)
{
    Transfer *transfer = data;
    const Change *change = transfer->job->data;
    traffic_give_way(source_get_traffic(transfer->job->source), change->precedence);
    if (g_cancellable_is_cancelled(change->stop))
        return ECANCELED;
    int error = fd_write_at(transfer->remote, piece, length, offset);
    if (error == 0)
        error = pace(transfer, offset + (gint64)length);
    return error != 0 ? error : job_beat(transfer->job, (gint64)length);
}

static int check_editable(int folder, const char *name, struct stat *status)
{
    if (fstatat(folder, name, status, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT ? EAGAIN : errno;
    gboolean is_denied = !(status->st_mode & WRITE_PERMISSIONS) ||
                         (faccessat(folder, name, W_OK, 0) != 0 && errno == EACCES);
    return is_denied ? EACCES : 0;
}

static int stage_file(Job *job, int folder, const char *name)
{
    const Upload *upload = &((Change *)job->data)->upload;
    struct stat replaced = {0};
    int error = upload->is_edit ? check_editable(folder, name, &replaced) : 0;
    if (error != 0)
        return error;
    auto_fd local = open(upload->content, O_RDONLY | O_CLOEXEC);
    if (local < 0)
        return errno == ENOENT ? EAGAIN : errno;
    auto_fd remote =
        openat(folder, upload->temporary, O_WRONLY | O_CREAT | O_EXCL | O_TRUNC | O_CLOEXEC, 0600);
    if (remote < 0)
        return errno;

    Digest digest;
    Transfer transfer = {job, remote, .window_time = g_get_monotonic_time()};
    error = digest_file(local, on_piece, &transfer, &digest);
    if (error != 0 || !digest_equal(&digest, &upload->digest))
        return error != 0 ? error : EAGAIN;
    if (upload->is_edit && replaced.st_gid != getegid())
        error = unless_unsupported(fchown(remote, (uid_t)-1, replaced.st_gid));
    if (error == 0)
        error = unless_unsupported(fchmod(remote, upload->facts.mode & ALLPERMS));
    if (error == 0 && fsync(remote) != 0 && errno != EINVAL && errno != ENOSYS)
        error = errno;
    /* Some mounts upload only now, and report their failure here. */
    if (error != 0 || close(g_steal_fd(&remote)) != 0)
        return error != 0 ? error : errno;

    struct timespec times[] = {facts_time(&upload->facts), facts_time(&upload->facts)};
    return unless_unsupported(utimensat(folder, upload->temporary, times, AT_SYMLINK_NOFOLLOW));
}

static int stage(Job *job, int folder, const char *name)
{
    const Upload *upload = &((Change *)job->data)->upload;
    if (S_ISREG(upload->facts.mode))
        return stage_file(job, folder, name);
    return symlinkat(upload->content, folder, upload->temporary) == 0 ? 0 : errno;
}

static int examine_staged(Job *job, int folder)
{
    Change *change = job->data;
    const Upload *upload = &change->upload;
    int error = job_stat(folder, upload->temporary, TRUE, &change->stored);
    if (error == 0 && S_ISREG(upload->facts.mode) && change->stored.size != upload->facts.size)
        return EIO;
    return error;
}

static int run_stage(Job *job)
{
    const char *name = NULL;
    auto_fd folder = job_open_parent(job, job->path, &name);
    int error = folder < 0 ? -folder : stage(job, folder, name);
    return error != 0 ? error : examine_staged(job, folder);
}

int source_stage(Source *source, const Upload *upload, Precedence precedence, GCancellable *stop)
{
    Change change = {*upload, precedence, g_object_ref(stop)};
    return run_change(source, change_new(run_stage, upload->path, change), NULL, NULL);
}

/* The local copy may be evicted next, so the new name must outlast a power cut there. */
static int sync_folder(int folder)
{
    auto_fd readable = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return readable >= 0 && fsync(readable) != 0 && job_error_is_broad(errno) ? errno : 0;
}

static int run_upload(Job *job)
{
    Change *change = job->data;
    const Upload *upload = &change->upload;
    const char *name = NULL;
    auto_fd folder = job_open_parent(job, job->path, &name);
    if (folder < 0)
        return -folder;
    g_autofree char *folder_path = g_strndup(job->path, MAX(name - job->path - 1, 0));
    job_announce(job, folder_path, OWN_USE_READ);
    job_announce(job, job->path, OWN_USE_CHANGE);

    int error = upload->is_staged ? 0 : stage(job, folder, name);
    /* Before the rename, after which somebody else's change could pass for ours. */
    if (error == 0)
        error = examine_staged(job, folder);
    /* It may have lain there for a while. */
    if (upload->is_staged && (error == ENOENT || error == EIO))
        error = EAGAIN;
    if (error == 0)
        error = rename_into_place(job, folder, upload->temporary, folder, name);
    return error != 0 ? error : sync_folder(folder);
}

int source_upload(Source *source, const Upload *upload, const Waiter *waiter, Facts *stored)
{
    return run_change(source, change_new(run_upload, upload->path, (Change){*upload}), waiter,
                      stored);
}

static int run_make_folder(Job *job)
{
    const char *name = NULL;
    auto_fd folder = job_open_parent(job, job->path, &name);
    if (folder < 0)
        return -folder;
    job_announce(job, job->path, OWN_USE_CHANGE);
    /* Private until it has been filled and gets its own mode. */
    if (mkdirat(folder, name, S_IRWXU) != 0)
        return errno == EEXIST ? EAGAIN : errno;
    return job_stat(folder, name, FALSE, &((Change *)job->data)->stored);
}

int source_make_folder(Source *source, const char *path, Facts *stored)
{
    return run_change(source, change_new(run_make_folder, path, (Change){0}), NULL, stored);
}

static int run_move(Job *job)
{
    const char *from = NULL;
    const char *name = NULL;
    auto_fd from_folder = job_open_parent(job, job->other_path, &from);
    auto_fd folder = job_open_parent(job, job->path, &name);
    if (from_folder < 0 || folder < 0)
        return -MIN(from_folder, folder);
    job_announce(job, job->other_path, OWN_USE_CHANGE);
    job_announce(job, job->path, OWN_USE_CHANGE);
    int error = rename_into_place(job, from_folder, from, folder, name);
    GTimeSpan time = MIN(job->habits.move_time, HABITS_LONGEST_MOVE_TIME);
    Facts moved;
    if (time > 0 && (job_stat(folder, name, FALSE, &moved) != 0 || S_ISDIR(moved.mode)))
        traffic_close_folder(source_get_traffic(job->source), job->path, time);
    return error;
}

int source_move(Source *source, const char *from, const char *to, const Sighting *replaced)
{
    Job *job = change_new(run_move, to, (Change){.upload.replaced = *replaced});
    job->other_path = g_strdup(from);
    return run_change(source, job, NULL, NULL);
}

static int run_remove(Job *job)
{
    const char *name = NULL;
    auto_fd folder = job_open_parent(job, job->path, &name);
    if (folder < 0)
        return -folder;
    job_announce(job, job->path, OWN_USE_CHANGE);
    int error = confirm(job, folder, name);
    if (error != 0)
        return error;
    return unlinkat(folder, name, S_ISDIR(job->facts.mode) ? AT_REMOVEDIR : 0) == 0 ? 0 : errno;
}

int source_remove(Source *source, const char *path, const Sighting *removed)
{
    return run_change(source, change_new(run_remove, path, (Change){.upload.replaced = *removed}),
                      NULL, NULL);
}

static int run_set_attributes(Job *job)
{
    Change *change = job->data;
    const Facts *facts = &change->upload.facts;
    auto_fd file = job_open(job, job->path, O_PATH);
    if (file < 0)
        return -file;
    job_announce(job, job->path, OWN_USE_CHANGE);
    /* By way of the descriptor, so that no symlink can be slipped in. */
    g_autofree char *handle = g_strdup_printf("/proc/thread-self/fd/%d", file);
    struct timespec times[] = {facts_time(facts), facts_time(facts)};
    int error = change->sets_mode ? unless_unsupported(chmod(handle, facts->mode & ALLPERMS)) : 0;
    if (error == 0 && change->sets_time)
        error = unless_unsupported(utimensat(AT_FDCWD, handle, times, 0));
    return error != 0 ? error : job_stat(file, "", TRUE, &change->stored);
}

int source_set_attributes(Source *source, const char *path, const guint32 *mode,
                          const gint64 *mtime_ns, Facts *stored)
{
    Change change = {.upload.facts = {.mode = mode != NULL ? *mode : 0,
                                      .mtime_ns = mtime_ns != NULL ? *mtime_ns : 0},
                     .sets_mode = mode != NULL,
                     .sets_time = mtime_ns != NULL};
    return run_change(source, change_new(run_set_attributes, path, change), NULL, stored);
}
