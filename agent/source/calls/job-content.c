#include "source/calls/job-content.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/fd.h"
#include "source/calls/job-files.h"

Result job_open_file(Job *job, gboolean afresh, int *fd)
{
    auto_fd file = -1;
    RETURN_UNLESS_OK(job_open(job, job->path, O_RDONLY, &file));
    RETURN_UNLESS_OK(job_stat(file, "", afresh, &job->facts));
    if (!S_ISREG(job->facts.mode))
        return result_from_source(ENOENT);
    *fd = g_steal_fd(&file);
    return RESULT_OK;
}

typedef struct {
    Job *job;
    int local; /* or -1 */
    gint64 size;
} Transfer;

static Result on_piece(const void *piece, gsize length, gint64 offset, gpointer data)
{
    Transfer *transfer = data;
    transfer->size += (gint64)length;
    if (transfer->local >= 0) {
        if (transfer->size > transfer->job->length)
            return RESULT_CHANGED;
        RETURN_UNLESS_OK(result_from_local(fd_write_at(transfer->local, piece, length, offset)));
        /* Only a hint to start the disk early. The final sync reports any failure to write. */
        sync_file_range(transfer->local, offset, (off_t)length, SYNC_FILE_RANGE_WRITE);
    }
    return job_beat(transfer->job, (gint64)length);
}

static Result verify_by_closing(int file)
{
    int twin = dup(file);
    if (twin < 0)
        return result_from_local(errno);
    return close(twin) != 0 && errno == EIO ? RESULT_CHANGED : RESULT_OK;
}

Result job_read_whole(Job *job, int file, int local)
{
    Transfer transfer = {.job = job, .local = local};
    Facts after = {0};
    /* Twice the read-ahead, and so half the round trips. */
    posix_fadvise(file, 0, 0, POSIX_FADV_SEQUENTIAL);
    RETURN_UNLESS_OK(digest_file(file, SIDE_SOURCE, on_piece, &transfer, &job->digest));
    RETURN_UNLESS_OK(job_stat(file, "", TRUE, &after));
    if (job->profile.verifies_on_close)
        RETURN_UNLESS_OK(verify_by_closing(file));
    gboolean is_same = facts_same_version(&after, &job->facts) && transfer.size == after.size;
    return is_same ? RESULT_OK : RESULT_CHANGED;
}

Result job_examine(Job *job, gboolean wants_digest)
{
    /* Opening comes first because it makes sshfs and NFS ask the server, which stat does not. */
    job->facts = (Facts){0};
    auto_fd file = -1;
    Result opening = job_open_file(job, TRUE, &file);
    if (result_is_ok(opening))
        return wants_digest ? job_read_whole(job, file, -1) : RESULT_OK;
    if (opening.outcome != OUTCOME_ABSENT && (wants_digest || opening.number != EACCES))
        return opening;

    const char *name = NULL;
    auto_fd folder = -1;
    RETURN_UNLESS_OK(job_open_parent(job, job->path, &name, &folder));
    RETURN_UNLESS_OK(job_stat(folder, name, TRUE, &job->facts));
    if (S_ISREG(job->facts.mode) && opening.outcome == OUTCOME_ABSENT)
        return opening;
    g_autofree char *target = NULL;
    if (S_ISLNK(job->facts.mode))
        RETURN_UNLESS_OK(job_read_link(job, folder, name, &target));
    if (target != NULL)
        job->digest = digest_of_target(target);
    return RESULT_OK;
}
