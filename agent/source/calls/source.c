#include "config.h"

#include "source/calls/source.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/vfs.h>

#include "base/fd.h"
#include "base/log.h"
#include "base/mounts.h"
#include "source/calls/job-files.h"
#include "source/workers/workers.h"

/* Leaves room within the five seconds in which an open must fail. */
#define SILENCE_LIMIT (4 * G_TIME_SPAN_SECOND)
#define SILENCE_BEFORE_PING (2 * G_TIME_SPAN_SECOND)

/* While the server answers pings. Closing a large upload may be silent for long. */
#define READ_SILENCE_LIMIT G_TIME_SPAN_MINUTE
#define CHANGE_SILENCE_LIMIT G_TIME_SPAN_HOUR

#define WAIT_STEP (100 * G_TIME_SPAN_MILLISECOND)

struct Source {
    char *root;
    OwnUses *own_uses;
    SourceListener listener;
    gpointer user_data;
    Traffic *traffic;
    Workers *workers;

    GMutex lock;      /* taken before a job's */
    const char *name; /* interned, or NULL */
    SourceState state;
    Mounting mounting;
    char *witness;
    GStrv inner_mounts;
    Profile profile;
    gboolean is_closed;
    GPtrArray *stuck; /* abandoned Jobs that are still running */
};

Source *source_new(const char *root, OwnUses *own_uses, const SourceListener *listener,
                   gpointer user_data)
{
    Source *source = g_atomic_rc_box_new0(Source);
    source->root = g_strdup(root);
    source->own_uses = own_uses != NULL ? own_uses_ref(own_uses) : NULL;
    if (listener != NULL)
        source->listener = *listener;
    source->user_data = user_data;
    source->state = SOURCE_UNCHECKED;
    source->profile = profile_of(NULL);
    source->stuck = g_ptr_array_new();
    g_mutex_init(&source->lock);
    source->traffic = traffic_new();
    source->workers = workers_new();
    return source;
}

static void source_clear(gpointer data)
{
    Source *source = data;
    g_ptr_array_unref(source->stuck);
    g_mutex_clear(&source->lock);
    traffic_unref(source->traffic);
    g_free(source->witness);
    g_strfreev(source->inner_mounts);
    g_free(source->root);
    g_clear_pointer(&source->own_uses, own_uses_unref);
}

void source_close(Source *source)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    source->is_closed = TRUE;
    source->state = SOURCE_SWITCHED_OFF;
    source->listener = (SourceListener){0};
}

void source_free(Source *source)
{
    source_close(source);
    workers_close(source->workers);
    g_atomic_rc_box_release_full(source, source_clear);
}

void source_set_name(Source *source, const char *location_name)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    source->name = g_intern_string(location_name);
}

static const char *get_name(Source *source)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    return source->name;
}

SourceState source_get_state(Source *source)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    return source->state;
}

const char *source_state_describe(SourceState state)
{
    switch (state) {
    case SOURCE_CONNECTED:
        return "";
    case SOURCE_UNCHECKED:
        return _("The source has not answered yet.");
    case SOURCE_SWITCHED_OFF:
        return _("Hoarder is offline by choice.");
    case SOURCE_UNMOUNTED:
        return _("The source is not mounted.");
    case SOURCE_SILENT:
        return _("The source does not answer.");
    case SOURCE_FAILING:
        return _("The connection to the source is broken.");
    case SOURCE_EMPTY:
        return _("The source looks empty. If that is right, add the location again.");
    case SOURCE_DIFFERENT:
        break;
    }
    return _("Something else is mounted at the source’s path. If it holds the same files, add the "
             "location again.");
}

static const char *const state_names[] = {
    [SOURCE_CONNECTED] = "connected",
    [SOURCE_UNCHECKED] = "unchecked",
    [SOURCE_SWITCHED_OFF] = "switched off",
    [SOURCE_UNMOUNTED] = "unmounted",
    [SOURCE_SILENT] = "silent",
    [SOURCE_FAILING] = "failing",
    [SOURCE_EMPTY] = "empty",
    [SOURCE_DIFFERENT] = "different",
};

static void set_state(Source *source, SourceState state)
{
    if (source->state == state || source->is_closed)
        return;
    log_event("source-state", source->name, NULL, "%s, was %s", state_names[state],
              state_names[source->state]);
    source->state = state;
    if (source->listener.state_changed != NULL)
        source->listener.state_changed(source->user_data);
}

void source_disconnect(Source *source, SourceState why)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (source->state != SOURCE_SWITCHED_OFF)
        set_state(source, why);
}

void source_connect(Source *source, Mounting mounting, const char *witness)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (source->state == SOURCE_SWITCHED_OFF)
        return;
    source->mounting = mounting;
    if (witness != NULL) {
        g_free(source->witness);
        source->witness = g_strdup(witness);
    }
    set_state(source, SOURCE_CONNECTED);
}

gboolean source_is_mounting(Source *source, Mounting mounting)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    return mounting_equal(source->mounting, mounting);
}

void source_expect_mounts(Source *source, GStrv paths)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    g_strfreev(source->inner_mounts);
    source->inner_mounts = paths;
}

void source_set_profile(Source *source, Profile profile)
{
    g_return_if_fail(profile.kind != NULL);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    source->profile = profile;
}

Profile source_get_profile(Source *source)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    return source->profile;
}

gboolean source_is_too_fresh(Source *source, const Facts *facts)
{
    Profile profile = source_get_profile(source);
    return profile_is_too_fresh(&profile, facts);
}

void source_switch(Source *source, gboolean is_on)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (!is_on)
        set_state(source, SOURCE_SWITCHED_OFF);
    else if (source->state == SOURCE_SWITCHED_OFF)
        set_state(source, SOURCE_UNCHECKED);
}

gboolean source_has_stuck_change(Source *source)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    for (guint i = 0; i < source->stuck->len; i++) {
        const Job *job = source->stuck->pdata[i];
        if (job->kind == JOB_CHANGES && mounting_equal(source->mounting, job->mounting))
            return TRUE;
    }
    return FALSE;
}

Traffic *source_get_traffic(Source *source)
{
    return source->traffic;
}

static guint64 listed_mount(const char *root)
{
    g_autoptr(GPtrArray) mounts = mounts_read();
    const Mount *mount = mounts_find(mounts, root);
    return mount != NULL ? mount->id : 0;
}

/* One stuck probe says enough about a mount; more would only pile up threads. */
static gboolean has_stuck_probe(const Source *source)
{
    for (guint i = 0; i < source->stuck->len; i++) {
        const Job *job = source->stuck->pdata[i];
        if (job->kind == JOB_PROBES && job->listed_mount == listed_mount(source->root))
            return TRUE;
    }
    return FALSE;
}

static gboolean may_run(SourceState state, const Job *job)
{
    return job->kind == JOB_PROBES ? state != SOURCE_SWITCHED_OFF : state == SOURCE_CONNECTED;
}

/* If the job may run, gives it its own copy of what it needs to know of the source. */
static Result admit(Source *source, Job *job, const Waiter *waiter)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (!may_run(source->state, job))
        return RESULT_OFFLINE;
    if (job->kind == JOB_PROBES && has_stuck_probe(source))
        return result_from_source(ETIMEDOUT);
    job->is_prompt = waiter->is_person || waiter->is_brief || job->kind == JOB_PROBES;
    job->root = g_strdup(source->root);
    job->mounting = source->mounting;
    job->inner_mounts = g_strdupv(source->inner_mounts);
    job->profile = source->profile;
    job->traffic = traffic_ref(source->traffic);
    job->own_uses = source->own_uses != NULL ? own_uses_ref(source->own_uses) : NULL;
    return RESULT_OK;
}

static void on_stuck_job_ended(Job *job, gpointer data)
{
    Source *source = data;
    g_mutex_lock(&source->lock);
    g_ptr_array_remove_fast(source->stuck, job);
    if (source->listener.stuck_call_ended != NULL)
        source->listener.stuck_call_ended(source->user_data);
    g_mutex_unlock(&source->lock);
    g_atomic_rc_box_release_full(source, source_clear);
}

static void abandon(Source *source, Job *job)
{
    if (workers_withdraw(source->workers, job))
        return;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (job_abandon(job, on_stuck_job_ended, source)) {
        g_atomic_rc_box_acquire(source);
        g_ptr_array_add(source->stuck, job);
    }
}

static gboolean is_connected_to(Source *source, Mounting mounting)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    return source->state == SOURCE_CONNECTED && mounting_equal(source->mounting, mounting);
}

static Result run_ping(Job *job)
{
    auto_fd root = -1;
    RETURN_UNLESS_OK(job_open(job, "", O_PATH | O_DIRECTORY, &root));
    RETURN_UNLESS_OK(job_reach_server(job, root));
    Result result = job->path != NULL ? job_touch_file(job, root, job->path) : RESULT_OK;
    return job_lost_connection(job, result) ? result : RESULT_OK;
}

/* Disconnects unless the server shows that it is alive. */
static void ping(Source *source, const char *suspect)
{
    g_mutex_lock(&source->lock);
    const char *witness = g_strcmp0(source->witness, suspect) != 0 ? source->witness : NULL;
    g_autoptr(Job) job = job_new(JOB_PROBES, "ping", run_ping, witness);
    Mounting mounting = source->mounting;
    g_mutex_unlock(&source->lock);
    Result result = source_run(source, job, NULL);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (!result_is_ok(result) && source->state == SOURCE_CONNECTED &&
        mounting_equal(source->mounting, mounting))
        set_state(source, result.number == ETIMEDOUT ? SOURCE_SILENT : SOURCE_FAILING);
}

/* Silence is a probe's answer. For any other job it puts the source out of reach. */
static Result give_up_on_silence(Source *source, Job *job)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (job->kind == JOB_PROBES) {
        job->listed_mount = listed_mount(source->root);
        return result_from_source(ETIMEDOUT);
    }
    if (source->state == SOURCE_CONNECTED)
        set_state(source, SOURCE_SILENT);
    return RESULT_OFFLINE;
}

/* Returns OK once the job is finished, or the reason to give up on it. */
static Result await(Source *source, Job *job, const Waiter *waiter)
{
    gboolean is_urgent = waiter->is_person || job->kind == JOB_PROBES;
    gint64 patience = job->kind == JOB_CHANGES ? CHANGE_SILENCE_LIMIT : READ_SILENCE_LIMIT;
    gint64 last_ping = 0;
    for (GTimeSpan step = 0;; step = WAIT_STEP) {
        JobStatus status = job_wait(job, step);
        if (waiter->on_bytes != NULL && status.new_bytes > 0)
            waiter->on_bytes(status.new_bytes, waiter->user_data);
        if (status.is_finished)
            return RESULT_OK;
        if (!may_run(source_get_state(source), job))
            return RESULT_OFFLINE;
        if (g_cancellable_is_cancelled(waiter->cancellable))
            return RESULT_CANCELLED;
        gint64 now = g_get_monotonic_time();
        gint64 last_transfer = traffic_get_last_transfer(source->traffic);
        gint64 silence = now - MAX(status.last_sign_of_life, MAX(last_transfer, last_ping));
        if ((is_urgent && silence > SILENCE_LIMIT) || now - status.last_sign_of_life > patience)
            return give_up_on_silence(source, job);
        if (!is_urgent && silence > SILENCE_BEFORE_PING) {
            ping(source, job->path);
            last_ping = g_get_monotonic_time();
        }
    }
}

static Result run(Source *source, Job *job, const Waiter *waiter)
{
    RETURN_UNLESS_OK(admit(source, job, waiter));
    workers_submit(source->workers, job);
    Result result = await(source, job, waiter);
    if (!result_is_ok(result)) {
        abandon(source, job);
        return result;
    }
    if (job->kind == JOB_PROBES || !job_lost_connection(job, job->result))
        return job->result;
    ping(source, job->path);
    return is_connected_to(source, job->mounting) ? job->result : RESULT_OFFLINE;
}

Result source_run(Source *source, Job *job, const Waiter *waiter)
{
    static const Waiter background = {0};
    gint64 start = g_get_monotonic_time();
    Result result = run(source, job, waiter != NULL ? waiter : &background);
    log_operation(job->name, get_name(source), job->path, result, g_get_monotonic_time() - start);
    return result;
}
