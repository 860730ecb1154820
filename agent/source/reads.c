#include "source/reads.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/fd.h"
#include "source/job.h"

#define READ_STEP ((gint64)128 * 1024)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DIR, closedir)

static void entry_free(gpointer data)
{
    SourceEntry *entry = data;
    g_free(entry->name);
    g_free(entry->target);
    g_free(entry);
}

static int read_target(int folder, const char *name, char **target)
{
    char buffer[PATH_MAX];
    gssize length = readlinkat(folder, name, buffer, sizeof buffer);
    /* sshfs keeps to itself the targets that lead out of its mount. */
    if (length < 0)
        return errno == EPERM ? 0 : errno;
    *target = g_strndup(buffer, length);
    return 0;
}

static int add_entry(GPtrArray *entries, int folder, const char *name)
{
    SourceEntry entry = {0};
    int error = job_stat(folder, name, FALSE, &entry.facts);
    if (error == 0 && S_ISLNK(entry.facts.mode))
        error = read_target(folder, name, &entry.target);
    /* EIO may be one damaged file, which should not hide its neighbours. */
    if (error != EIO && job_error_is_broad(error))
        return error;
    if (error != 0)
        entry.facts.mode = 0;
    else if (!S_ISREG(entry.facts.mode) && !S_ISDIR(entry.facts.mode) && !S_ISLNK(entry.facts.mode))
        return 0;
    entry.name = g_strdup(name);
    g_ptr_array_add(entries, g_memdup2(&entry, sizeof entry));
    return 0;
}

static int run_list(Job *job)
{
    auto_fd fd = job_open(job, job->path, O_RDONLY | O_DIRECTORY);
    if (fd < 0)
        return -fd;
    g_autoptr(DIR) folder = fdopendir(fd);
    if (folder == NULL)
        return errno;
    fd = -1;
    for (;;) {
        errno = 0;
        const struct dirent *item = readdir(folder);
        if (item == NULL)
            return errno;
        const char *name = item->d_name;
        if (g_str_equal(name, ".") || g_str_equal(name, "..") || strlen(name) > NAME_MAX)
            continue;
        int error = add_entry(job->data, dirfd(folder), name);
        if (error != 0 || (error = job_beat(job, 0)) != 0)
            return error;
    }
}

int source_list(Source *source, const char *path, const Waiter *waiter, GPtrArray **entries)
{
    g_autoptr(Job) job = job_new(JOB_READS, run_list, path);
    job->data = g_ptr_array_new_with_free_func(entry_free);
    job->free_data = (GDestroyNotify)g_ptr_array_unref;
    int error = source_run(source, job, waiter);
    if (error == 0)
        *entries = g_ptr_array_ref(job->data);
    return error;
}

Digest digest_of_target(const char *target)
{
    Digest digest;
    g_autofree char *hex = g_compute_checksum_for_string(G_CHECKSUM_SHA256, target, -1);
    g_strlcpy(digest.hex, hex, sizeof digest.hex);
    return digest;
}

typedef struct {
    Job *job;
    int local; /* or -1 */
    gint64 size;
} Transfer;

static int on_piece(const void *piece, gsize length, gint64 offset, gpointer data)
{
    Transfer *transfer = data;
    transfer->size += (gint64)length;
    if (transfer->local >= 0) {
        if (transfer->size > transfer->job->length)
            return EAGAIN;
        int error = fd_write_at(transfer->local, piece, length, offset);
        if (error != 0)
            return error;
        /* Starts the disk early, so that the final sync has little left to do. */
        sync_file_range(transfer->local, offset, (off_t)length, SYNC_FILE_RANGE_WRITE);
    }
    return job_beat(transfer->job, (gint64)length);
}

/* Reads the version that `job->facts` describes, into `local` unless that is -1. */
static int read_whole(Job *job, int file, int local)
{
    Transfer transfer = {.job = job, .local = local};
    Facts after = {0};
    /* Twice the read-ahead, and so half the round trips. */
    posix_fadvise(file, 0, 0, POSIX_FADV_SEQUENTIAL);
    int error = digest_file(file, on_piece, &transfer, &job->digest);
    if (error != 0 || (error = job_stat(file, "", TRUE, &after)) != 0)
        return error;
    /* On any closing, rclone holds what was read against the checksum that it remembers. */
    if (job->habits.memory > 0 && close(dup(file)) != 0 && errno == EIO)
        return EAGAIN;
    return facts_same_version(&after, &job->facts) && transfer.size == after.size ? 0 : EAGAIN;
}

/* Opens a regular file and sets `job->facts`. */
static int open_file(Job *job, gboolean afresh)
{
    auto_fd file = job_open(job, job->path, O_RDONLY);
    if (file < 0)
        return file;
    int error = job_stat(file, "", afresh, &job->facts);
    if (error != 0)
        return -error;
    return S_ISREG(job->facts.mode) ? g_steal_fd(&file) : -ENOENT;
}

int job_examine(Job *job, gboolean wants_digest)
{
    /* Opening comes first because it makes sshfs and NFS ask the server, which stat does not. */
    job->facts = (Facts){0};
    auto_fd file = open_file(job, TRUE);
    if (file >= 0)
        return wants_digest ? read_whole(job, file, -1) : 0;
    if (file != -ENOENT && (wants_digest || file != -EACCES))
        return -file;

    const char *name = NULL;
    auto_fd folder = job_open_parent(job, job->path, &name);
    int error = folder < 0 ? -folder : job_stat(folder, name, TRUE, &job->facts);
    if (error != 0)
        return error;
    if (S_ISREG(job->facts.mode) && file == -ENOENT)
        return ENOENT;
    g_autofree char *target = NULL;
    if (S_ISLNK(job->facts.mode) && (error = read_target(folder, name, &target)) == 0 &&
        target != NULL)
        job->digest = digest_of_target(target);
    return error;
}

static int run_examine_facts(Job *job)
{
    return job_examine(job, FALSE);
}

static int run_examine_content(Job *job)
{
    return job_examine(job, TRUE);
}

int source_examine(Source *source, const char *path, Facts *facts, Digest *digest)
{
    g_autoptr(Job) job =
        job_new(JOB_READS, digest != NULL ? run_examine_content : run_examine_facts, path);
    int error = source_run(source, job, NULL);
    *facts = error == 0 ? job->facts : (Facts){0};
    if (digest != NULL)
        *digest = error == 0 ? job->digest : (Digest){0};
    return error == ENOENT ? 0 : error;
}

int source_sight(Source *source, const char *path, gboolean wants_digest, Sighting *sighting)
{
    *sighting = (Sighting){0};
    gint64 start = facts_now();
    int error =
        source_examine(source, path, &sighting->facts, wants_digest ? &sighting->digest : NULL);
    Facts at_start = sighting->facts;
    at_start.mtime_ns += (facts_now() - start) / NANOSECONDS * NANOSECONDS;
    sighting->is_too_fresh = facts_are_too_fresh(&at_start);
    return error;
}

static int run_read(Job *job)
{
    auto_fd file = open_file(job, TRUE);
    if (file < 0)
        return -file;
    Facts before = job->facts;
    job->length = CLAMP(before.size - job->offset, 0, job->length);
    job->data = g_malloc(job->length);
    for (gint64 done = 0; done < job->length; done += READ_STEP) {
        gint64 step = MIN(READ_STEP, job->length - done);
        gssize count = fd_read_at(file, (char *)job->data + done, step, job->offset + done);
        if (count != step)
            return count < 0 ? (int)-count : EAGAIN;
        if (job_beat(job, count) != 0)
            return ECANCELED;
    }
    int error = job_stat(file, "", FALSE, &job->facts);
    return error == 0 && !facts_same_version(&before, &job->facts) ? EAGAIN : error;
}

int source_read(Source *source, const char *path, gint64 offset, gint64 length,
                const Waiter *waiter, GBytes **bytes, Facts *facts)
{
    g_autoptr(Job) job = job_new(JOB_READS, run_read, path);
    job->offset = offset;
    job->length = length;
    job->free_data = g_free;
    int error = source_run(source, job, waiter);
    if (error == 0) {
        *bytes = g_bytes_new_take(g_steal_pointer(&job->data), job->length);
        *facts = job->facts;
    }
    return error;
}

static int run_download(Job *job)
{
    auto_fd file = open_file(job, FALSE);
    if (file < 0)
        return -file;
    if (job->facts.size > job->length)
        return EFBIG;
    if (job_beat(job, 0) != 0)
        return ECANCELED;
    auto_fd local = open(job->other_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (local < 0)
        return errno;
    int error = read_whole(job, file, local);
    if (error == 0)
        error = fdatasync(local) == 0 ? job_beat(job, 0) : errno;
    if (error != 0)
        unlink(job->other_path);
    return error;
}

int source_download(Source *source, const char *path, const char *local_path, gint64 most_bytes,
                    const Waiter *waiter, Facts *facts, Digest *digest)
{
    g_autoptr(Job) job = job_new(JOB_READS, run_download, path);
    job->other_path = g_strdup(local_path);
    job->length = most_bytes;
    int error = source_run(source, job, waiter);
    if (error == 0 || error == EFBIG) {
        *facts = job->facts;
        *digest = job->digest;
    }
    if (error != 0)
        unlink(local_path);
    return error;
}
