#include "source/workers/job.h"

#include "base/path.h"

gboolean mounting_equal(Mounting first, Mounting second)
{
    return first.mount == second.mount && first.device == second.device;
}

Job *job_new(JobKind kind, const char *name, JobFunc run, const char *path)
{
    Job *job = g_atomic_rc_box_new0(Job);
    job->kind = kind;
    job->name = name;
    job->run = run;
    job->path = g_strdup(path);
    job->last_sign_of_life = g_get_monotonic_time();
    g_mutex_init(&job->lock);
    g_cond_init(&job->finished);
    return job;
}

Job *job_ref(Job *job)
{
    return g_atomic_rc_box_acquire(job);
}

static void job_clear(gpointer data)
{
    Job *job = data;
    if (job->data != NULL)
        job->free_data(job->data);
    g_cond_clear(&job->finished);
    g_mutex_clear(&job->lock);
    g_clear_pointer(&job->own_uses, own_uses_unref);
    g_clear_pointer(&job->traffic, traffic_unref);
    g_strfreev(job->inner_mounts);
    g_free(job->root);
    g_free(job->path);
    g_free(job->other_path);
}

void job_unref(Job *job)
{
    g_atomic_rc_box_release_full(job, job_clear);
}

gboolean job_lost_connection(const Job *job, Result result)
{
    return result_is_failure(result) && result.side == SIDE_SOURCE &&
           errnos_contain(job->profile.connection_errors, result.number);
}

JobStatus job_wait(Job *job, GTimeSpan time)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
    if (!job->is_finished && time > 0)
        g_cond_wait_until(&job->finished, &job->lock, g_get_monotonic_time() + time);
    JobStatus status = {job->is_finished, job->last_sign_of_life, job->unreported_bytes};
    job->unreported_bytes = 0;
    return status;
}

gboolean job_abandon(Job *job, JobEndedFunc on_ended, gpointer user_data)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
    job->on_ended = on_ended;
    job->on_ended_data = user_data;
    return !job->is_finished;
}

Result job_perform(Job *job)
{
    Result result = job->run(job);
    g_slist_free_full(g_steal_pointer(&job->uses), (GDestroyNotify)own_use_end);
    return result;
}

void job_finish(Job *job, Result result)
{
    g_mutex_lock(&job->lock);
    job->result = result;
    job->is_finished = TRUE;
    JobEndedFunc on_ended = job->on_ended;
    g_cond_signal(&job->finished);
    g_mutex_unlock(&job->lock);
    if (on_ended != NULL)
        on_ended(job, job->on_ended_data);
}

Result job_beat(Job *job, gint64 bytes)
{
    if (bytes > 0)
        traffic_note_transfer(job->traffic);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
    job->last_sign_of_life = g_get_monotonic_time();
    job->unreported_bytes += bytes;
    return job->on_ended != NULL ? RESULT_CANCELLED : RESULT_OK;
}

void job_announce(Job *job, const char *path, OwnUseKind kind)
{
    g_autofree char *absolute = path_join(job->root, path);
    OwnUse *use = own_use_begin(job->own_uses, absolute, kind);
    if (use != NULL)
        job->uses = g_slist_prepend(job->uses, use);
}
