#include "observe/observer.h"

#include "config.h"

#include <glib/gi18n.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/fd.h"
#include "base/mounts.h"
#include "observe/helper-link.h"
#include "observe/maintenance.h"
#include "observe/reporter.h"

#define MARKER_EXIT_US (200 * G_TIME_SPAN_MILLISECOND)
#define STALL_CHECK_US (250 * G_TIME_SPAN_MILLISECOND)
#define POLL_WITHOUT_SIGNALS_MS 100

/* Process events are read with the file events. For their own sake, only this often. */
#define PROCESS_REST_US (30 * G_TIME_SPAN_SECOND)

/* In a flood, a short nap spares the busy program the cost of waking us for each event. */
#define FLOOD_EVENTS 200
#define FLOOD_SPAN_US (20 * G_TIME_SPAN_MILLISECOND)
#define FLOOD_NAP_US (2 * G_TIME_SPAN_MILLISECOND)

enum {
    POLL_WAKE,
    POLL_MOUNTS,
    POLL_PROCESSES,
    POLL_FIRST_VOLUME,
};

struct Observer {
    ObserverOptions options;
    Coverage *coverage;
    const Backend *best_backend;
    Processes *processes;
    int process_events; /* which `processes` owns */
    gboolean has_helper;
    GThread *thread;

    /* The reader's own. */
    Reporter *reporter;
    GArray *polled;
    gint64 rest_end_us;
    gint64 span_end_us;
    guint span_events;
    gboolean is_flooded;

    /* Under the Coverage's lock. */
    ReporterCounts counts;
    guint64 flushes_asked;
    guint64 flushes_done;
    gboolean is_stopping;
};

/* What waits for the events that are queued now. It is noted before they are read. */
typedef struct {
    guint64 flushes;
    guint mismatches;
    guint ended_uses;
    int timeout_ms;
} Round;

static Round begin_round(Observer *observer, gint64 due_us)
{
    Coverage *coverage = observer->coverage;
    gboolean needs_own_uses = FALSE;
    g_array_set_size(observer->polled, POLL_FIRST_VOLUME);
    for (guint i = 0; i < coverage->volumes->len; i++) {
        const Volume *volume = coverage->volumes->pdata[i];
        struct pollfd wanted = {.fd = volume->queue, .events = POLLIN};
        g_array_append_val(observer->polled, wanted);
        needs_own_uses |= volume->backend != NULL && !volume->backend->knows_own_events;
    }
    own_uses_set_reader(coverage->own_uses, needs_own_uses ? coverage->reader : 0,
                        COVERAGE_WAKE_SIGNAL);

    gboolean is_resting = observer->rest_end_us > g_get_monotonic_time();
    g_array_index(observer->polled, struct pollfd, POLL_PROCESSES).fd =
        is_resting ? -1 : observer->process_events;
    if (is_resting)
        due_us = MIN(due_us, observer->rest_end_us);

    Round round = {
        .flushes = observer->flushes_asked,
        .mismatches = coverage->mismatches.length,
        .ended_uses = own_uses_count_ended(coverage->own_uses),
        .timeout_ms = -1,
    };
    if (round.flushes != observer->flushes_done || round.mismatches > 0 || round.ended_uses > 0 ||
        coverage->needs_anchoring)
        round.timeout_ms = 0;
    else if (g_array_index(observer->polled, struct pollfd, POLL_WAKE).fd < 0)
        round.timeout_ms = POLL_WITHOUT_SIGNALS_MS;
    else if (due_us != G_MAXINT64)
        round.timeout_ms = (int)MAX((due_us - g_get_monotonic_time()) / 1000 + 1, 0);
    return round;
}

static void gauge_flood(Observer *observer, guint events)
{
    gint64 now_us = g_get_monotonic_time();
    if (now_us > observer->span_end_us) {
        observer->is_flooded = observer->span_events + events >= FLOOD_EVENTS &&
                               now_us < observer->span_end_us + FLOOD_SPAN_US;
        observer->span_end_us = now_us + FLOOD_SPAN_US;
        observer->span_events = 0;
    }
    observer->span_events += events;
    observer->is_flooded |= observer->span_events >= FLOOD_EVENTS;
}

/* Returns whether the mount table has changed. Only this thread changes the list of volumes. */
static gboolean read_queues(Observer *observer, int timeout_ms)
{
    struct pollfd *polled = &g_array_index(observer->polled, struct pollfd, 0);
    if (observer->is_flooded && timeout_ms != 0)
        g_usleep(FLOOD_NAP_US);
    guint64 process_mark = processes_catch_up(observer->processes);
    while (poll(polled, observer->polled->len, timeout_ms) < 0)
        timeout_ms = 0;

    struct signalfd_siginfo wake;
    if (polled[POLL_WAKE].revents != 0 && read(polled[POLL_WAKE].fd, &wake, sizeof wake) < 0)
        g_debug("A wake-up went to another reader");
    if (polled[POLL_PROCESSES].revents != 0)
        observer->rest_end_us = g_get_monotonic_time() + PROCESS_REST_US;
    guint events = 0;
    for (guint i = POLL_FIRST_VOLUME; i < observer->polled->len; i++) {
        if (polled[i].revents != 0)
            events += reporter_drain(observer->reporter,
                                     observer->coverage->volumes->pdata[i - POLL_FIRST_VOLUME]);
    }
    processes_report_exits(observer->processes, process_mark);
    gauge_flood(observer, events);
    return polled[POLL_MOUNTS].revents != 0;
}

/* Returns when the next round is due. */
static gint64 end_round(Observer *observer, const Round *round)
{
    Coverage *coverage = observer->coverage;
    coverage->round++;
    own_uses_expire(coverage->own_uses, round->ended_uses);
    if (coverage->needs_anchoring)
        coverage_anchor(coverage);
    for (guint i = 0; i < round->mismatches; i++)
        coverage_settle_mismatch(coverage);
    gint64 due_us = maintenance_run(coverage, &observer->options);

    observer->counts = reporter_get_counts(observer->reporter);
    observer->flushes_done = round->flushes;
    if (round->timeout_ms == 0)
        g_cond_broadcast(&coverage->changed);
    return due_us;
}

static int open_wake_signal(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, COVERAGE_WAKE_SIGNAL);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    return signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

static gpointer run_reader(gpointer data)
{
    Observer *observer = data;
    Coverage *coverage = observer->coverage;
    auto_fd wake = open_wake_signal();
    auto_fd mount_table = open(MOUNT_TABLE_PATH, O_RDONLY | O_CLOEXEC);
    struct pollfd fixed[] = {
        [POLL_WAKE] = {.fd = wake, .events = POLLIN},
        [POLL_MOUNTS] = {.fd = mount_table, .events = POLLPRI},
        [POLL_PROCESSES] = {.fd = -1, .events = POLLIN},
    };
    g_array_append_vals(observer->polled, fixed, G_N_ELEMENTS(fixed));

    g_mutex_lock(&coverage->lock);
    coverage->reader = gettid();
    for (gint64 due_us = G_MAXINT64; !observer->is_stopping;) {
        Round round = begin_round(observer, due_us);
        g_mutex_unlock(&coverage->lock);
        gboolean mounts_changed = read_queues(observer, round.timeout_ms);
        g_mutex_lock(&coverage->lock);
        coverage->needs_anchoring |= mounts_changed;
        due_us = end_round(observer, &round);
    }
    coverage->reader = 0;
    own_uses_set_reader(coverage->own_uses, 0, 0);
    coverage_shut_down(coverage);
    g_mutex_unlock(&coverage->lock);
    return NULL;
}

static int open_through_helper(gpointer unused)
{
    int group = helper_open(NULL);
    return group >= 0 ? group : backend_fanotify.open();
}

static void try_helper(Observer *observer)
{
    auto_fd group = helper_open(&observer->process_events);
    observer->has_helper = group >= 0;
    if (observer->has_helper)
        observer->options.open_fanotify = open_through_helper;
}

Observer *observer_new_full(AccessFunc sink, gpointer user_data, const ObserverOptions *options)
{
    Observer *observer = g_new0(Observer, 1);
    observer->options = *options;
    observer->coverage = coverage_new();
    observer->best_backend = maintenance_probe_backend(options);
    observer->process_events = -1;
    if (options->follows_processes && observer->best_backend == &backend_fanotify)
        try_helper(observer);
    observer->processes = processes_new(observer->process_events,
                                        options->follows_processes ? sink : NULL, user_data);
    observer->reporter = reporter_new(observer->coverage, observer->processes, sink, user_data);
    observer->polled = g_array_new(FALSE, FALSE, sizeof(struct pollfd));
    observer->thread = g_thread_new("observer", run_reader, observer);
    return observer;
}

Observer *observer_new(AccessFunc sink, gpointer user_data)
{
    return observer_new_full(sink, user_data, &(ObserverOptions){.follows_processes = TRUE});
}

/* A marker that is stuck on a dead mount is left behind, with its references. */
static void wait_for_markers(Coverage *coverage)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&coverage->lock);
    gint64 deadline_us = g_get_monotonic_time() + MARKER_EXIT_US;
    while (coverage->markers > 0) {
        if (!g_cond_wait_until(&coverage->changed, &coverage->lock, deadline_us))
            return;
    }
}

void observer_free(Observer *observer)
{
    Coverage *coverage = observer->coverage;
    g_mutex_lock(&coverage->lock);
    observer->is_stopping = TRUE;
    coverage_wake_reader(coverage);
    g_mutex_unlock(&coverage->lock);
    g_thread_join(observer->thread);
    wait_for_markers(coverage);

    g_array_unref(observer->polled);
    reporter_free(observer->reporter);
    processes_free(observer->processes);
    coverage_unref(coverage);
    g_free(observer);
}

OwnUses *observer_get_own_uses(Observer *observer)
{
    return observer->coverage->own_uses;
}

void observer_add(Observer *observer, const char *root)
{
    Coverage *coverage = observer->coverage;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&coverage->lock);
    g_ptr_array_add(coverage->roots, g_canonicalize_filename(root, "/"));
    coverage->needs_anchoring = TRUE;
    coverage_wake_reader(coverage);
}

void observer_remove(Observer *observer, const char *root)
{
    Coverage *coverage = observer->coverage;
    g_autofree char *path = g_canonicalize_filename(root, "/");
    guint index = 0;
    g_mutex_lock(&coverage->lock);
    if (g_ptr_array_find_with_equal_func(coverage->roots, path, g_str_equal, &index)) {
        g_ptr_array_remove_index(coverage->roots, index);
        coverage->needs_anchoring = TRUE;
    }
    g_mutex_unlock(&coverage->lock);
    if (g_thread_self() != observer->thread)
        observer_flush(observer);
}

void observer_notice_folder(Observer *observer, const char *path)
{
    Coverage *coverage = observer->coverage;
    g_autofree char *clean = g_canonicalize_filename(path, "/");
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&coverage->lock);
    coverage_notice(coverage, clean);
}

void observer_wait_marked(Observer *observer, const char *root)
{
    Coverage *coverage = observer->coverage;
    observer_flush(observer);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&coverage->lock);
    while (coverage_is_advancing(coverage, root))
        g_cond_wait_until(&coverage->changed, &coverage->lock,
                          g_get_monotonic_time() + STALL_CHECK_US);
}

void observer_flush(Observer *observer)
{
    Coverage *coverage = observer->coverage;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&coverage->lock);
    guint64 ticket = ++observer->flushes_asked;
    coverage_wake_reader(coverage);
    while (observer->flushes_done < ticket)
        g_cond_wait(&coverage->changed, &coverage->lock);
}

gboolean observer_identify(Observer *observer, Access *access)
{
    return processes_identify(observer->processes, access);
}

static const char *advise(const Backend *weakest, const Backend *best, gboolean is_full)
{
    if (weakest == NULL)
        return _("Hoarder cannot see which files you use: allow fanotify or inotify, or raise "
                 "fs.inotify.max_user_instances with sysctl.");
    if (is_full)
        return _("Some folders are not observed: raise fs.fanotify.max_user_marks and "
                 "fs.inotify.max_user_watches with sysctl.");
    if (weakest == &backend_fanotify)
        return NULL;
    if (maintenance_is_inotify_forced())
        return _("Using inotify as asked: unset HOARDER_OBSERVER to use fanotify.");
    if (best != &backend_fanotify)
        return _("fanotify is not available, so Hoarder uses inotify: run it on Linux 5.17 or "
                 "later, outside a sandbox that blocks fanotify.");
    return _("fanotify does not work on one of the file systems, so Hoarder uses inotify there: "
             "Linux 6.8 or later supports more of them.");
}

ObserverStatus observer_get_status(Observer *observer)
{
    Coverage *coverage = observer->coverage;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&coverage->lock);
    ObserverStatus status = {
        .events = observer->counts.accesses,
        .dropped = observer->counts.overflows,
    };
    const Backend *weakest = observer->best_backend;
    gboolean is_full = FALSE;
    for (guint i = 0; i < coverage->volumes->len; i++) {
        const Volume *volume = coverage->volumes->pdata[i];
        guint unwatched = g_hash_table_size(volume->unwatched);
        status.directories += g_hash_table_size(volume->marked);
        status.unwatched += unwatched;
        is_full |= volume->is_full && unwatched > 0;
        if (weakest != NULL && volume->backend != &backend_fanotify)
            weakest = volume->backend;
    }
    status.mode = weakest != NULL ? weakest->name : "none";
    status.advice = advise(weakest, observer->best_backend, is_full);
    if (weakest != &backend_fanotify)
        return status;
    status.names_processes = observer->has_helper || geteuid() == 0;
    if (observer->has_helper)
        status.mode = "fanotify+helper";
    if (status.advice == NULL && !status.names_processes && observer->options.follows_processes)
        status.advice = _("Without its helper, Hoarder cannot tell programs or users apart outside "
                          "its views: “hoarder doctor” says how to set it up.");
    return status;
}
