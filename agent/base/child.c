#include "config.h"

#include "base/child.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <math.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "base/error.h"
#include "base/fd.h"

#define READ_STEP 16384
#define KILL_WAIT_SECONDS 2

/* How often to look for the exit where the kernel, or a sandbox, gives no pidfd. */
#define EXIT_POLL_MS 10

enum {
    WATCH_OUTPUT,
    WATCH_STDERR,
    WATCH_EXIT,
    WATCH_CANCEL,
    WATCH_COUNT
};

typedef struct {
    const Child *child;
    GPid pid;
    GString *output;
    GString *last_words;
    struct pollfd watches[WATCH_COUNT]; /* borrowed; -1 for a pipe that has ended */
} Run;

/* Between fork and exec. Without a terminal, a program that wants a password fails at once. */
static void prepare(gpointer data)
{
    const Child *child = data;
    if (child->is_detached) {
        setsid();
        prctl(PR_SET_PDEATHSIG, SIGTERM);
    } else {
        setpgid(0, 0);
    }
    if (child->niceness != 0)
        setpriority(PRIO_PROCESS, 0, child->niceness);
}

/* Not a pipe, so that a program that never reads it holds nobody up. */
static gboolean open_input(const GString *input, int *fd, GError **error)
{
    *fd = memfd_create("input", MFD_CLOEXEC);
    int number = *fd < 0 ? errno : fd_write_at(*fd, input->str, input->len, 0);
    return number == 0 || fail_errno(error, number, _("Cannot hand it its input"));
}

static gboolean start(Run *run, int *output_fd, int *stderr_fd, GError **error)
{
    const Child *child = run->child;
    auto_fd input = -1;
    if (child->input != NULL && !open_input(child->input, &input, error))
        return FALSE;
    gboolean has_channel = child->channel > 0;
    gboolean reads_channel = has_channel && child->channel_number == STDIN_FILENO;
    GSpawnFlags flags = G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD;
    if (child->stderr_use == CHILD_STDERR_DISCARD)
        flags |= G_SPAWN_STDERR_TO_DEV_NULL;
    return g_spawn_async_with_pipes_and_fds(
        child->folder, child->command, child->environment, flags, prepare, (gpointer)child,
        reads_channel ? child->channel : input, -1, -1, &child->channel, &child->channel_number,
        has_channel && !reads_channel, &run->pid, NULL, run->output != NULL ? output_fd : NULL,
        child->stderr_use == CHILD_STDERR_KEEP ? stderr_fd : NULL, error);
}

static double now_seconds(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static double deadline_after(double seconds)
{
    return seconds > 0 ? now_seconds() + seconds : INFINITY;
}

static void wait_for(struct pollfd *watches, nfds_t count, double deadline, gboolean must_look)
{
    double left_ms = ceil((deadline - now_seconds()) * 1000);
    poll(watches, count, (int)CLAMP(left_ms, 0, must_look ? EXIT_POLL_MS : G_MAXINT));
}

/* Does not reap it: until then its group keeps its id, so no stranger can be hit. */
static gboolean has_exited(const Run *run)
{
    siginfo_t info = {0};
    return waitid(P_PID, run->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

static gboolean read_some(struct pollfd *watch, GString *text)
{
    char buffer[READ_STEP];
    gssize count = watch->fd >= 0 ? read(watch->fd, buffer, sizeof buffer) : 0;
    if (count > 0)
        g_string_append_len(text, buffer, count);
    else if (count == 0 || (errno != EAGAIN && errno != EINTR))
        watch->fd = -1;
    return count > 0;
}

/* Returns whether it said anything. */
static gboolean read_both(Run *run)
{
    gboolean has_output = read_some(&run->watches[WATCH_OUTPUT], run->output);
    if (has_output && run->child->on_output != NULL)
        run->child->on_output(run->output, run->child->user_data);
    gboolean has_words = read_some(&run->watches[WATCH_STDERR], run->last_words);
    if (run->last_words->len > CHILD_LAST_WORDS_BYTES)
        g_string_erase(run->last_words, 0, (gssize)run->last_words->len - CHILD_LAST_WORDS_BYTES);
    return has_output || has_words;
}

static gboolean has_flooded(const Run *run)
{
    gsize most = run->child->most_output_bytes;
    return most > 0 && run->output != NULL && run->output->len > most;
}

static ChildEnd follow(Run *run)
{
    const Child *child = run->child;
    double late_at = deadline_after(child->most_seconds);
    double silent_at = deadline_after(child->most_silent_seconds);
    for (;;) {
        /* Asked before reading, so that all it wrote is in the pipes by then. */
        gboolean is_gone = has_exited(run);
        gboolean has_spoken = read_both(run);
        if (has_spoken)
            silent_at = deadline_after(child->most_silent_seconds);
        if (g_cancellable_is_cancelled(child->cancellable))
            return CHILD_CANCELLED;
        if (has_flooded(run))
            return CHILD_FLOODED;
        if (is_gone && !has_spoken &&
            (!child->awaits_end_of_output || run->watches[WATCH_OUTPUT].fd < 0))
            return CHILD_FINISHED;
        if (now_seconds() >= late_at)
            return CHILD_LATE;
        if (now_seconds() >= silent_at)
            return CHILD_SILENT;
        if (is_gone)
            run->watches[WATCH_EXIT].fd = -1;
        if (!has_spoken)
            wait_for(run->watches, WATCH_COUNT, MIN(late_at, silent_at),
                     !is_gone && run->watches[WATCH_EXIT].fd < 0);
    }
}

static gboolean signal_group(Run *run, int number, double wait_seconds)
{
    kill(-run->pid, number);
    struct pollfd *watch = &run->watches[WATCH_EXIT];
    for (double deadline = deadline_after(wait_seconds); now_seconds() < deadline;) {
        if (has_exited(run))
            return TRUE;
        wait_for(watch, 1, deadline, watch->fd < 0);
    }
    return FALSE;
}

static gpointer reap(gpointer pid)
{
    TEMP_FAILURE_RETRY(waitpid(GPOINTER_TO_INT(pid), NULL, 0));
    return NULL;
}

/* A program that is stuck on a dead mount outlasts SIGKILL, and must not hold the caller. */
static void end_group(Run *run)
{
    if (run->child->grace_seconds > 0)
        signal_group(run, SIGTERM, run->child->grace_seconds);
    if (signal_group(run, SIGKILL, KILL_WAIT_SECONDS))
        reap(GINT_TO_POINTER(run->pid));
    else
        g_thread_unref(g_thread_new("reaper", reap, GINT_TO_POINTER(run->pid)));
}

static struct pollfd watch_pipe(int fd)
{
    if (fd >= 0)
        g_unix_set_fd_nonblocking(fd, TRUE, NULL);
    return (struct pollfd){fd, POLLIN};
}

ChildOutcome child_run(const Child *child, GString *output, GError **error)
{
    g_autoptr(GString) last_words = g_string_new(NULL);
    Run run = {.child = child, .output = output, .last_words = last_words};
    auto_fd output_fd = -1;
    auto_fd stderr_fd = -1;
    if (!start(&run, &output_fd, &stderr_fd, error))
        return (ChildOutcome){CHILD_NOT_STARTED};

    auto_fd exit_fd = (int)syscall(SYS_pidfd_open, run.pid, 0);
    int cancel_fd = g_cancellable_get_fd(child->cancellable);
    run.watches[WATCH_OUTPUT] = watch_pipe(output_fd);
    run.watches[WATCH_STDERR] = watch_pipe(stderr_fd);
    run.watches[WATCH_EXIT] = (struct pollfd){exit_fd, POLLIN};
    run.watches[WATCH_CANCEL] = (struct pollfd){cancel_fd, POLLIN};
    ChildOutcome outcome = {.end = follow(&run), .pid = run.pid};
    if (cancel_fd >= 0)
        g_cancellable_release_fd(child->cancellable);

    if (outcome.end == CHILD_FINISHED)
        TEMP_FAILURE_RETRY(waitpid(run.pid, &outcome.status, 0));
    else
        end_group(&run);
    g_strlcpy(outcome.last_words, last_words->str, sizeof outcome.last_words);
    return outcome;
}

gboolean child_has_succeeded(const ChildOutcome *outcome)
{
    return outcome->end == CHILD_FINISHED && WIFEXITED(outcome->status) &&
           WEXITSTATUS(outcome->status) == 0;
}
