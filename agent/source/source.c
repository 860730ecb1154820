#include "config.h"

#include "source/source.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/vfs.h>

#include "base/fd.h"
#include "base/mounts.h"
#include "base/path.h"
#include "base/priority.h"
#include "source/job.h"

/* Leaves room within the five seconds in which an open must fail. */
#define SILENCE_LIMIT (4 * G_TIME_SPAN_SECOND)
#define SILENCE_BEFORE_PING (2 * G_TIME_SPAN_SECOND)

/* While the server answers pings. Closing a large upload may be silent for long. */
#define READ_SILENCE_LIMIT G_TIME_SPAN_MINUTE
#define CHANGE_SILENCE_LIMIT G_TIME_SPAN_HOUR

#define WAIT_STEP (100 * G_TIME_SPAN_MILLISECOND)
#define MOST_IDLE_WORKERS 16

typedef struct {
    Source *source;
    GCond has_work;
    GQueue waiting;
    guint idle_workers;
} Pool;

struct Source {
    char *root;
    OwnUses *own_uses;
    SourceListener listener;
    gpointer user_data;
    Traffic *traffic;

    GMutex lock;
    SourceState state;
    Mounting mounting;
    char *witness;
    GStrv inner_mounts;
    Habits habits;
    gint64 last_bytes; /* a ping may be slow behind a transfer that is alive */
    gboolean is_closed;

    Pool prompt; /* two, because a thread cannot take a priority back */
    Pool background;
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
    source->stuck = g_ptr_array_new();
    g_mutex_init(&source->lock);
    source->prompt.source = source->background.source = source;
    source->traffic = traffic_new();
    g_cond_init(&source->prompt.has_work);
    g_cond_init(&source->background.has_work);
    return source;
}

static void source_clear(gpointer data)
{
    Source *source = data;
    g_ptr_array_unref(source->stuck);
    g_mutex_clear(&source->lock);
    traffic_free(source->traffic);
    g_cond_clear(&source->prompt.has_work);
    g_cond_clear(&source->background.has_work);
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
    g_cond_broadcast(&source->prompt.has_work);
    g_cond_broadcast(&source->background.has_work);
}

void source_free(Source *source)
{
    source_close(source);
    g_atomic_rc_box_release_full(source, source_clear);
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

static void set_state(Source *source, SourceState state)
{
    if (source->state == state || source->is_closed)
        return;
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

gboolean mounting_equal(Mounting first, Mounting second)
{
    return first.mount == second.mount && first.device == second.device;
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

void source_set_habits(Source *source, Habits habits)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    source->habits = habits;
}

Habits source_get_habits(Source *source)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    return source->habits;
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

int job_beat(Job *job, gint64 bytes)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->source->lock);
    job->last_sign_of_life = g_get_monotonic_time();
    job->unreported_bytes += bytes;
    if (bytes > 0)
        job->source->last_bytes = job->last_sign_of_life;
    return job->is_abandoned ? ECANCELED : 0;
}

Traffic *source_get_traffic(Source *source)
{
    return source->traffic;
}

void job_announce(Job *job, const char *path, OwnUseKind kind)
{
    g_autofree char *absolute = path_join(job->root, path);
    OwnUse *use = own_use_begin(job->source->own_uses, absolute, kind);
    if (use != NULL)
        job->uses = g_slist_prepend(job->uses, use);
}

static void perform(Source *source, Job *job)
{
    g_mutex_unlock(&source->lock);
    int result = job->run(job);
    g_slist_free_full(g_steal_pointer(&job->uses), (GDestroyNotify)own_use_end);
    g_mutex_lock(&source->lock);
    job->result = result;
    job->is_finished = TRUE;
    g_cond_signal(&job->finished);
    if (g_ptr_array_remove_fast(source->stuck, job) && source->listener.stuck_call_ended != NULL)
        source->listener.stuck_call_ended(source->user_data);
    job_unref(job);
}

static gpointer work(gpointer data)
{
    Pool *pool = data;
    Source *source = pool->source;
    fd_isolate_thread(NULL, 0);
    if (pool == &source->background)
        priority_lower_thread();
    g_mutex_lock(&source->lock);
    for (;;) {
        Job *job = g_queue_pop_head(&pool->waiting);
        if (job != NULL) {
            perform(source, job);
        } else if (source->is_closed || pool->idle_workers >= MOST_IDLE_WORKERS) {
            break;
        } else {
            pool->idle_workers++;
            g_cond_wait(&pool->has_work, &source->lock);
            pool->idle_workers--;
        }
    }
    g_mutex_unlock(&source->lock);
    g_atomic_rc_box_release_full(source, source_clear);
    return NULL;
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

static gboolean may_run(const Source *source, const Job *job)
{
    return job->kind == JOB_PROBES ? source->state != SOURCE_SWITCHED_OFF
                                   : source->state == SOURCE_CONNECTED;
}

static void start(Source *source, Job *job, const Waiter *waiter)
{
    gboolean is_prompt = waiter->is_person || waiter->is_brief || job->kind == JOB_PROBES;
    Pool *pool = is_prompt ? &source->prompt : &source->background;
    job->source = source;
    job->root = source->root;
    job->mounting = source->mounting;
    job->habits = source->habits;
    job->inner_mounts = g_strdupv(source->inner_mounts);
    job->last_sign_of_life = g_get_monotonic_time();
    g_queue_push_tail(&pool->waiting, g_atomic_rc_box_acquire(job));
    if (pool->waiting.length > pool->idle_workers) {
        g_atomic_rc_box_acquire(source);
        g_thread_unref(g_thread_new("source", work, pool));
    } else {
        g_cond_signal(&pool->has_work);
    }
}

static void abandon(Source *source, Job *job)
{
    job->is_abandoned = TRUE;
    if (g_queue_remove(&source->prompt.waiting, job) ||
        g_queue_remove(&source->background.waiting, job))
        job_unref(job);
    else if (!job->is_finished)
        g_ptr_array_add(source->stuck, job);
}

static int run_ping(Job *job)
{
    auto_fd root = job_open(job, "", O_PATH | O_DIRECTORY);
    struct statfs status;
    if (root < 0)
        return -root;
    if (fstatfs(root, &status) != 0 && job_error_is_broad(errno))
        return errno;
    int error = job->path != NULL ? job_touch_file(job, root, job->path) : 0;
    return job_error_is_broad(error) ? error : 0;
}

/* Disconnects unless the server shows that it is alive. Called and returns with the lock held. */
static void ping(Source *source, const char *suspect)
{
    gboolean has_witness = g_strcmp0(source->witness, suspect) != 0;
    g_autoptr(Job) job = job_new(JOB_PROBES, run_ping, has_witness ? source->witness : NULL);
    Mounting mounting = source->mounting;
    g_mutex_unlock(&source->lock);
    int error = source_run(source, job, NULL);
    g_mutex_lock(&source->lock);
    if (error != 0 && source->state == SOURCE_CONNECTED &&
        mounting_equal(source->mounting, mounting))
        set_state(source, error == ETIMEDOUT ? SOURCE_SILENT : SOURCE_FAILING);
}

static void report_bytes(Source *source, Job *job, const Waiter *waiter)
{
    gint64 bytes = job->unreported_bytes;
    if (waiter->on_bytes == NULL || bytes == 0)
        return;
    job->unreported_bytes = 0;
    g_mutex_unlock(&source->lock);
    waiter->on_bytes(bytes, waiter->user_data);
    g_mutex_lock(&source->lock);
}

/* Returns 0 once the job is finished, or the reason to give up on it. */
static int await(Source *source, Job *job, const Waiter *waiter)
{
    gboolean is_urgent = waiter->is_person || job->kind == JOB_PROBES;
    gint64 patience = job->kind == JOB_CHANGES ? CHANGE_SILENCE_LIMIT : READ_SILENCE_LIMIT;
    gint64 last_ping = 0;
    while (!job->is_finished) {
        gint64 now = g_get_monotonic_time();
        gint64 silence = now - MAX(job->last_sign_of_life, MAX(source->last_bytes, last_ping));
        if (!may_run(source, job))
            return ENETDOWN;
        if (g_cancellable_is_cancelled(waiter->cancellable))
            return ECANCELED;
        if ((is_urgent && silence > SILENCE_LIMIT) || now - job->last_sign_of_life > patience)
            return ETIMEDOUT;
        if (!is_urgent && silence > SILENCE_BEFORE_PING) {
            ping(source, job->path);
            last_ping = g_get_monotonic_time();
        } else {
            g_cond_wait_until(&job->finished, &source->lock, now + WAIT_STEP);
            report_bytes(source, job, waiter);
        }
    }
    return 0;
}

int source_run(Source *source, Job *job, const Waiter *waiter)
{
    static const Waiter background = {0};
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&source->lock);
    if (!may_run(source, job))
        return ENETDOWN;
    if (job->kind == JOB_PROBES && has_stuck_probe(source))
        return ETIMEDOUT;

    waiter = waiter != NULL ? waiter : &background;
    start(source, job, waiter);
    int error = await(source, job, waiter);
    if (error != 0) {
        abandon(source, job);
        if (error == ETIMEDOUT && job->kind == JOB_PROBES)
            job->listed_mount = listed_mount(source->root);
        if (error != ETIMEDOUT || job->kind == JOB_PROBES)
            return error;
        if (source->state == SOURCE_CONNECTED)
            set_state(source, SOURCE_SILENT);
        return ENETDOWN;
    }
    if (job->kind == JOB_PROBES || !job_error_is_broad(job->result))
        return job->result;
    ping(source, job->path);
    return source->state == SOURCE_CONNECTED && mounting_equal(source->mounting, job->mounting)
               ? job->result
               : ENETDOWN;
}
