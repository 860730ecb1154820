#include "source/calls/changes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/fd.h"
#include "source/calls/job-content.h"
#include "source/calls/job-files.h"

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

static Job *change_new(const char *name, JobFunc run, const char *path, Change change)
{
    Job *job = job_new(JOB_CHANGES, name, run, path);
    change.upload.path = NULL;
    change.upload.temporary = g_strdup(change.upload.temporary);
    change.upload.content = g_strdup(change.upload.content);
    job->data = g_memdup2(&change, sizeof change);
    job->free_data = change_free;
    return job;
}

static Result run_change(Source *source, Job *job, const Waiter *waiter, Facts *stored)
{
    Result result = source_run(source, job, waiter);
    if (result_is_ok(result) && stored != NULL)
        *stored = ((Change *)job->data)->stored;
    job_unref(job);
    return result;
}

/* The result of a system call on the source that returned `status`. */
static Result result_of(int status)
{
    return status == 0 ? RESULT_OK : result_from_source(errno);
}

/* The same for a call that many sources have no use for. */
static Result unless_unsupported(int status, Errnos unsupported)
{
    return status != 0 && errnos_contain(unsupported, errno) ? RESULT_OK : result_of(status);
}

/* For a look at something that was there a moment ago. */
static Result absence_is_change(Result result)
{
    return result.outcome == OUTCOME_ABSENT ? RESULT_CHANGED : result;
}

/* The last look at the job's path before it is changed. */
static Result confirm(Job *job, int folder, const char *name)
{
    const Sighting *seen = &((Change *)job->data)->upload.replaced;
    gboolean needs_digest = seen->digest.hex[0] != '\0' && seen->is_too_fresh;
    Result result = job_examine(job, needs_digest);
    if (seen->facts.mode == 0 && result.outcome == OUTCOME_ABSENT)
        return job_beat(job, 0);
    RETURN_UNLESS_OK(absence_is_change(result));
    if (seen->facts.mode == 0 || (needs_digest && !digest_equal(&job->digest, &seen->digest)))
        return RESULT_CHANGED;
    /* This also lets a FUSE mount finish closing the file, which it would otherwise hide. */
    RETURN_UNLESS_OK(absence_is_change(job_stat(folder, name, TRUE, &job->facts)));
    gboolean is_same = S_ISDIR(seen->facts.mode) ? S_ISDIR(job->facts.mode)
                                                 : facts_same_version(&job->facts, &seen->facts);
    return is_same ? job_beat(job, 0) : RESULT_CHANGED;
}

static Result rename_into_place(Job *job, int from_folder, const char *from, int folder,
                                const char *name)
{
    RETURN_UNLESS_OK(confirm(job, folder, name));
    if (((Change *)job->data)->upload.replaced.facts.mode == 0) {
        if (renameat2(from_folder, from, folder, name, RENAME_NOREPLACE) == 0)
            return RESULT_OK;
        if (!errnos_contain(job->profile.unsupported.exclusive_rename, errno))
            return errno == EEXIST ? RESULT_CHANGED : result_from_source(errno);
    }
    return result_of(renameat(from_folder, from, folder, name));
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
static Result pace(Transfer *transfer, gint64 written)
{
    const Change *change = transfer->job->data;
    const Profile *profile = &transfer->job->profile;
    if (!profile->syncs_midway || written >= change->upload.facts.size ||
        written - transfer->window_start < transfer->window)
        return RESULT_OK;
    Errnos no_sync = profile->unsupported.file_sync;
    RETURN_UNLESS_OK(unless_unsupported(fdatasync(transfer->remote), no_sync));
    gint64 now = g_get_monotonic_time();
    gint64 bytes = written - transfer->window_start;
    gint64 fitting = bytes * WINDOW_TIME / MAX(now - transfer->window_time, 1);
    transfer->window = MIN(fitting, MIN(WINDOW_GROWTH * bytes, LARGEST_WINDOW));
    transfer->window_start = written;
    transfer->window_time = now;
    return RESULT_OK;
}

static Result on_piece(const void *piece, gsize length, gint64 offset, gpointer data)
{
    Transfer *transfer = data;
    const Change *change = transfer->job->data;
    traffic_give_way(transfer->job->traffic, change->precedence);
    if (g_cancellable_is_cancelled(change->stop))
        return RESULT_CANCELLED;
    RETURN_UNLESS_OK(result_from_source(fd_write_at(transfer->remote, piece, length, offset)));
    RETURN_UNLESS_OK(pace(transfer, offset + (gint64)length));
    return job_beat(transfer->job, (gint64)length);
}

static Result check_editable(int folder, const char *name, struct stat *status)
{
    if (fstatat(folder, name, status, AT_SYMLINK_NOFOLLOW) != 0)
        return absence_is_change(result_from_source(errno));
    gboolean is_denied = !(status->st_mode & WRITE_PERMISSIONS) ||
                         (faccessat(folder, name, W_OK, 0) != 0 && errno == EACCES);
    return is_denied ? result_from_source(EACCES) : RESULT_OK;
}

static Result stage_file(Job *job, int folder, const char *name)
{
    const Upload *upload = &((Change *)job->data)->upload;
    Errnos no_attribute = job->profile.unsupported.attribute;
    struct stat replaced = {0};
    if (upload->is_edit)
        RETURN_UNLESS_OK(check_editable(folder, name, &replaced));
    auto_fd local = open(upload->content, O_RDONLY | O_CLOEXEC);
    if (local < 0)
        return errno == ENOENT ? RESULT_CHANGED : result_from_local(errno);
    auto_fd remote =
        openat(folder, upload->temporary, O_WRONLY | O_CREAT | O_EXCL | O_TRUNC | O_CLOEXEC, 0600);
    if (remote < 0)
        return result_from_source(errno);

    Digest digest;
    Transfer transfer = {job, remote, .window_time = g_get_monotonic_time()};
    RETURN_UNLESS_OK(digest_file(local, SIDE_LOCAL, on_piece, &transfer, &digest));
    if (!digest_equal(&digest, &upload->digest))
        return RESULT_CHANGED;
    if (upload->is_edit && replaced.st_gid != getegid())
        RETURN_UNLESS_OK(unless_unsupported(fchown(remote, -1, replaced.st_gid), no_attribute));
    guint32 permissions = upload->facts.mode & ALLPERMS;
    RETURN_UNLESS_OK(unless_unsupported(fchmod(remote, permissions), no_attribute));
    RETURN_UNLESS_OK(unless_unsupported(fsync(remote), job->profile.unsupported.file_sync));
    /* Some mounts upload only now, and report their failure here. */
    RETURN_UNLESS_OK(result_of(close(g_steal_fd(&remote))));

    struct timespec times[] = {facts_time(&upload->facts), facts_time(&upload->facts)};
    return unless_unsupported(utimensat(folder, upload->temporary, times, AT_SYMLINK_NOFOLLOW),
                              no_attribute);
}

/* Notes what the source has made of the temporary name. Gives `if_cut` if its size is wrong. */
static Result examine_staged(Job *job, int folder, Result if_cut)
{
    Change *change = job->data;
    const Upload *upload = &change->upload;
    RETURN_UNLESS_OK(job_stat(folder, upload->temporary, TRUE, &change->stored));
    gboolean is_cut = S_ISREG(upload->facts.mode) && change->stored.size != upload->facts.size;
    return is_cut ? if_cut : RESULT_OK;
}

static Result stage(Job *job, int folder, const char *name)
{
    const Upload *upload = &((Change *)job->data)->upload;
    if (S_ISREG(upload->facts.mode))
        RETURN_UNLESS_OK(stage_file(job, folder, name));
    else
        RETURN_UNLESS_OK(result_of(symlinkat(upload->content, folder, upload->temporary)));
    return examine_staged(job, folder, result_from_source(EIO));
}

static Result run_stage(Job *job)
{
    const char *name = NULL;
    auto_fd folder = -1;
    RETURN_UNLESS_OK(job_open_parent(job, job->path, &name, &folder));
    return stage(job, folder, name);
}

Result source_stage(Source *source, const Upload *upload, Precedence precedence, GCancellable *stop)
{
    Change change = {*upload, precedence, g_object_ref(stop)};
    return run_change(source, change_new("stage", run_stage, upload->path, change), NULL, NULL);
}

/* The local copy may be evicted next, so the new name must outlast a power cut there. */
static Result sync_folder(Job *job, int folder)
{
    auto_fd readable = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* A drop box takes files, but cannot be opened. */
    if (readable < 0)
        return errno == EACCES || errno == EPERM ? RESULT_OK : result_from_source(errno);
    return unless_unsupported(fsync(readable), job->profile.unsupported.folder_sync);
}

/* A rename sets it, where there is one. */
static void update_ctime(int folder, const char *name, Facts *stored)
{
    Facts renamed;
    if (stored->ctime_ns != 0 && result_is_ok(job_stat(folder, name, FALSE, &renamed)))
        stored->ctime_ns = renamed.ctime_ns;
}

static Result run_upload(Job *job)
{
    const Upload *upload = &((Change *)job->data)->upload;
    const char *name = NULL;
    auto_fd folder = -1;
    RETURN_UNLESS_OK(job_open_parent(job, job->path, &name, &folder));
    g_autofree char *folder_path = g_strndup(job->path, MAX(name - job->path - 1, 0));
    job_announce(job, folder_path, OWN_USE_READ);
    job_announce(job, job->path, OWN_USE_CHANGE);

    /*
     * Either way it is examined before the rename, after which somebody else's change could pass
     * for ours. What was staged earlier may have lain there for a while.
     */
    if (upload->is_staged)
        RETURN_UNLESS_OK(absence_is_change(examine_staged(job, folder, RESULT_CHANGED)));
    else
        RETURN_UNLESS_OK(stage(job, folder, name));
    RETURN_UNLESS_OK(rename_into_place(job, folder, upload->temporary, folder, name));
    update_ctime(folder, name, &((Change *)job->data)->stored);
    return sync_folder(job, folder);
}

Result source_upload(Source *source, const Upload *upload, const Waiter *waiter, Facts *stored)
{
    Job *job = change_new("upload", run_upload, upload->path, (Change){*upload});
    return run_change(source, job, waiter, stored);
}

static Result run_make_folder(Job *job)
{
    const char *name = NULL;
    auto_fd folder = -1;
    RETURN_UNLESS_OK(job_open_parent(job, job->path, &name, &folder));
    job_announce(job, job->path, OWN_USE_CHANGE);
    /* Private until it has been filled and gets its own mode. */
    if (mkdirat(folder, name, S_IRWXU) != 0)
        return errno == EEXIST ? RESULT_CHANGED : result_from_source(errno);
    return job_stat(folder, name, FALSE, &((Change *)job->data)->stored);
}

Result source_make_folder(Source *source, const char *path, Facts *stored)
{
    Job *job = change_new("make-folder", run_make_folder, path, (Change){0});
    return run_change(source, job, NULL, stored);
}

static Result run_move(Job *job)
{
    const char *from = NULL;
    const char *name = NULL;
    auto_fd from_folder = -1;
    auto_fd folder = -1;
    Result opening = job_open_parent(job, job->other_path, &from, &from_folder);
    Result result = job_open_parent(job, job->path, &name, &folder);
    /* A failure counts for more than an absence. */
    RETURN_UNLESS_OK(result_is_ok(result) || result_is_failure(opening) ? opening : result);
    job_announce(job, job->other_path, OWN_USE_CHANGE);
    job_announce(job, job->path, OWN_USE_CHANGE);
    result = rename_into_place(job, from_folder, from, folder, name);
    traffic_close_other_spellings(job->traffic, job->other_path, job->profile.spelling_time);
    Facts moved;
    if (job->profile.move_time > 0 &&
        (!result_is_ok(job_stat(folder, name, FALSE, &moved)) || S_ISDIR(moved.mode)))
        traffic_close_folder(job->traffic, job->path, job->profile.move_time);
    return result;
}

Result source_move(Source *source, const char *from, const char *to, const Sighting *replaced)
{
    Job *job = change_new("move", run_move, to, (Change){.upload.replaced = *replaced});
    job->other_path = g_strdup(from);
    return run_change(source, job, NULL, NULL);
}

static Result run_remove(Job *job)
{
    const char *name = NULL;
    auto_fd folder = -1;
    RETURN_UNLESS_OK(job_open_parent(job, job->path, &name, &folder));
    job_announce(job, job->path, OWN_USE_CHANGE);
    RETURN_UNLESS_OK(confirm(job, folder, name));
    Result result = result_of(unlinkat(folder, name, S_ISDIR(job->facts.mode) ? AT_REMOVEDIR : 0));
    traffic_close_other_spellings(job->traffic, job->path, job->profile.spelling_time);
    return result;
}

Result source_remove(Source *source, const char *path, const Sighting *removed)
{
    Job *job = change_new("remove", run_remove, path, (Change){.upload.replaced = *removed});
    return run_change(source, job, NULL, NULL);
}

static Result run_set_attributes(Job *job)
{
    Change *change = job->data;
    const Facts *facts = &change->upload.facts;
    Errnos no_attribute = job->profile.unsupported.attribute;
    auto_fd file = -1;
    RETURN_UNLESS_OK(job_open(job, job->path, O_PATH, &file));
    job_announce(job, job->path, OWN_USE_CHANGE);
    /* By way of the descriptor, so that no symlink can be slipped in. */
    g_autofree char *handle = g_strdup_printf("/proc/thread-self/fd/%d", file);
    struct timespec times[] = {facts_time(facts), facts_time(facts)};
    if (change->sets_mode)
        RETURN_UNLESS_OK(unless_unsupported(chmod(handle, facts->mode & ALLPERMS), no_attribute));
    if (change->sets_time)
        RETURN_UNLESS_OK(unless_unsupported(utimensat(AT_FDCWD, handle, times, 0), no_attribute));
    return job_stat(file, "", TRUE, &change->stored);
}

Result source_set_attributes(Source *source, const char *path, const guint32 *mode,
                             const gint64 *mtime_ns, Facts *stored)
{
    Change change = {.upload.facts = {.mode = mode != NULL ? *mode : 0,
                                      .mtime_ns = mtime_ns != NULL ? *mtime_ns : 0},
                     .sets_mode = mode != NULL,
                     .sets_time = mtime_ns != NULL};
    Job *job = change_new("set-attributes", run_set_attributes, path, change);
    return run_change(source, job, NULL, stored);
}
