#include "source/calls/reads.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/fd.h"
#include "source/calls/job-content.h"
#include "source/calls/job-files.h"

#define READ_STEP ((gint64)128 * 1024)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DIR, closedir)

static void entry_free(gpointer data)
{
    SourceEntry *entry = data;
    g_free(entry->name);
    g_free(entry->target);
    g_free(entry);
}

static Result add_entry(Job *job, int folder, const char *name)
{
    SourceEntry entry = {0};
    Result result = job_stat(folder, name, FALSE, &entry.facts);
    if (result_is_ok(result) && S_ISLNK(entry.facts.mode))
        result = job_read_link(job, folder, name, &entry.target);
    /* EIO may be one damaged file, which should not hide its neighbours. */
    if (job_lost_connection(job, result) && result.number != EIO)
        return result;
    if (!result_is_ok(result))
        entry.facts.mode = 0;
    else if (!S_ISREG(entry.facts.mode) && !S_ISDIR(entry.facts.mode) && !S_ISLNK(entry.facts.mode))
        return RESULT_OK;
    entry.name = g_strdup(name);
    g_ptr_array_add(job->data, g_memdup2(&entry, sizeof entry));
    return RESULT_OK;
}

static Result run_list(Job *job)
{
    auto_fd fd = -1;
    RETURN_UNLESS_OK(job_open(job, job->path, O_RDONLY | O_DIRECTORY, &fd));
    g_autoptr(DIR) folder = fdopendir(fd);
    if (folder == NULL)
        return result_from_source(errno);
    fd = -1;
    /* fdopendir has just asked for them. */
    RETURN_UNLESS_OK(job_stat_cached(dirfd(folder), &job->facts));
    for (;;) {
        errno = 0;
        const struct dirent *item = readdir(folder);
        if (item == NULL)
            return result_from_source(errno);
        const char *name = item->d_name;
        if (g_str_equal(name, ".") || g_str_equal(name, "..") || strlen(name) > NAME_MAX)
            continue;
        RETURN_UNLESS_OK(add_entry(job, dirfd(folder), name));
        RETURN_UNLESS_OK(job_beat(job, 0));
    }
}

Result source_list_with_facts(Source *source, const char *path, const Waiter *waiter,
                              GPtrArray **entries, Facts *folder)
{
    g_autoptr(Job) job = job_new(JOB_READS, "list", run_list, path);
    job->data = g_ptr_array_new_with_free_func(entry_free);
    job->free_data = (GDestroyNotify)g_ptr_array_unref;
    RETURN_UNLESS_OK(source_run(source, job, waiter));
    *entries = g_ptr_array_ref(job->data);
    *folder = job->facts;
    return RESULT_OK;
}

Result source_list(Source *source, const char *path, const Waiter *waiter, GPtrArray **entries)
{
    Facts folder;
    return source_list_with_facts(source, path, waiter, entries, &folder);
}

static Result run_examine_facts(Job *job)
{
    return job_examine(job, FALSE);
}

static Result run_examine_content(Job *job)
{
    return job_examine(job, TRUE);
}

Result source_examine(Source *source, const char *path, Facts *facts, Digest *digest)
{
    JobFunc run = digest != NULL ? run_examine_content : run_examine_facts;
    g_autoptr(Job) job = job_new(JOB_READS, "examine", run, path);
    Result result = source_run(source, job, NULL);
    *facts = result_is_ok(result) ? job->facts : (Facts){0};
    if (digest != NULL)
        *digest = result_is_ok(result) ? job->digest : (Digest){0};
    return result.outcome == OUTCOME_ABSENT ? RESULT_OK : result;
}

Result source_sight(Source *source, const char *path, gboolean wants_digest, Sighting *sighting)
{
    *sighting = (Sighting){0};
    gint64 start = facts_now();
    Result result =
        source_examine(source, path, &sighting->facts, wants_digest ? &sighting->digest : NULL);
    Facts at_start = sighting->facts;
    at_start.mtime_ns += (facts_now() - start) / NANOSECONDS * NANOSECONDS;
    sighting->is_too_fresh = source_is_too_fresh(source, &at_start);
    return result;
}

static Result run_read(Job *job)
{
    auto_fd file = -1;
    RETURN_UNLESS_OK(job_open_file(job, TRUE, &file));
    Facts before = job->facts;
    job->length = CLAMP(before.size - job->offset, 0, job->length);
    job->data = g_malloc(job->length);
    for (gint64 done = 0; done < job->length; done += READ_STEP) {
        gint64 step = MIN(READ_STEP, job->length - done);
        gssize count = fd_read_at(file, (char *)job->data + done, step, job->offset + done);
        if (count != step)
            return count < 0 ? result_from_source((int)-count) : RESULT_CHANGED;
        RETURN_UNLESS_OK(job_beat(job, count));
    }
    RETURN_UNLESS_OK(job_stat(file, "", FALSE, &job->facts));
    return facts_same_version(&before, &job->facts) ? RESULT_OK : RESULT_CHANGED;
}

Result source_read(Source *source, const char *path, gint64 offset, gint64 length,
                   const Waiter *waiter, GBytes **bytes, Facts *facts)
{
    g_autoptr(Job) job = job_new(JOB_READS, "read", run_read, path);
    job->offset = offset;
    job->length = length;
    job->free_data = g_free;
    Result result = source_run(source, job, waiter);
    if (result_is_ok(result)) {
        *bytes = g_bytes_new_take(g_steal_pointer(&job->data), job->length);
        *facts = job->facts;
    }
    return result;
}

static Result run_download(Job *job)
{
    auto_fd file = -1;
    RETURN_UNLESS_OK(job_open_file(job, FALSE, &file));
    if (job->facts.size > job->length)
        return RESULT_CHANGED;
    RETURN_UNLESS_OK(job_beat(job, 0));
    auto_fd local = open(job->other_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (local < 0)
        return result_from_local(errno);
    Result result = job_read_whole(job, file, local);
    if (result_is_ok(result))
        result = fdatasync(local) == 0 ? job_beat(job, 0) : result_from_local(errno);
    if (!result_is_ok(result))
        unlink(job->other_path);
    return result;
}

Result source_download(Source *source, const char *path, const char *local_path, gint64 most_bytes,
                       const Waiter *waiter, Facts *facts, Digest *digest)
{
    g_autoptr(Job) job = job_new(JOB_READS, "download", run_download, path);
    job->other_path = g_strdup(local_path);
    job->length = most_bytes;
    Result result = source_run(source, job, waiter);
    gboolean is_too_large = result.outcome == OUTCOME_CHANGED && job->facts.size > most_bytes;
    *facts = result_is_ok(result) || is_too_large ? job->facts : (Facts){0};
    *digest = result_is_ok(result) ? job->digest : (Digest){0};
    if (!result_is_ok(result))
        unlink(local_path);
    return result;
}
