#include "config.h"

#include "delegate/child.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "base/error.h"
#include "base/fd.h"
#include "base/path.h"

#define READ_STEP 16384
#define MOST_OUTPUT_BYTES (G_GUINT64_CONSTANT(1) << 30)
#define COMPLAINT_BYTES 400
#define GRACE_MS 2000

enum {
    WATCH_OUTPUT,
    WATCH_COMPLAINTS,
    WATCH_EXIT,
    WATCH_CANCEL,
    WATCH_COUNT
};

typedef struct {
    const Child *child;
    GString *output;
    GString *complaints; /* the end of standard error */
    struct pollfd watches[WATCH_COUNT];
} Talk;

/* Without a terminal, a program that wants a password fails, and does not wait unseen. */
static void detach(gpointer data)
{
    setsid();
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

static int open_input(const GString *input)
{
    auto_fd fd = memfd_create("input", MFD_CLOEXEC);
    if (fd < 0 || (input != NULL && (errno = fd_write_at(fd, input->str, input->len, 0)) != 0))
        return -1;
    return g_steal_fd(&fd);
}

/* Returns whether there may be more to read at once. */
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

static gboolean read_both(Talk *talk)
{
    gboolean has_output = read_some(&talk->watches[WATCH_OUTPUT], talk->output);
    if (has_output && talk->child->on_output != NULL)
        talk->child->on_output(talk->output, talk->child->user_data);
    gboolean has_complaints = read_some(&talk->watches[WATCH_COMPLAINTS], talk->complaints);
    if (talk->complaints->len > COMPLAINT_BYTES)
        g_string_erase(talk->complaints, 0, (gssize)talk->complaints->len - COMPLAINT_BYTES);
    return has_output || has_complaints;
}

/* Until the exit, and not until the pipes close: ssh leaves a process behind that holds them. */
static gboolean listen_to(Talk *talk, GError **error)
{
    int patience = talk->child->patience_seconds;
    for (;;) {
        int ready = poll(talk->watches, WATCH_COUNT, patience > 0 ? patience * 1000 : -1);
        if (g_cancellable_is_cancelled(talk->child->cancellable))
            return fail(error, HOARDER_ERROR_CANCELLED, _("Cancelled."));
        if (ready == 0)
            return fail(error, HOARDER_ERROR_OFFLINE, _("It said nothing for %d seconds."),
                        patience);
        if (talk->output->len > MOST_OUTPUT_BYTES)
            return fail(error, HOARDER_ERROR_FAILED, _("It printed more than 1 GiB."));
        if (!read_both(talk) && ready > 0 && talk->watches[WATCH_EXIT].revents != 0)
            return TRUE;
    }
}

/* The group keeps its id until its leader is reaped, so no stranger can be hit. */
static void end_group(GPid pid, struct pollfd *exit_watch)
{
    kill(-pid, SIGTERM);
    poll(exit_watch, 1, GRACE_MS);
    kill(-pid, SIGKILL);
}

static gboolean check_status(int status, GString *complaints, GError **error)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == 0)
        return TRUE;
    g_autofree char *words = path_display(g_strstrip(g_strdelimit(complaints->str, "\r\n\t", ' ')));
    if (*words != '\0')
        return fail(error, HOARDER_ERROR_FAILED, "%s", words);
    if (WIFEXITED(status))
        return fail(error, HOARDER_ERROR_FAILED, _("It ended with status %d."),
                    WEXITSTATUS(status));
    return fail(error, HOARDER_ERROR_FAILED, _("It was ended by signal %d."), WTERMSIG(status));
}

gboolean child_run(const Child *child, GString *output, GError **error)
{
    auto_fd input = open_input(child->input);
    if (input < 0)
        return fail_errno(error, errno, _("Cannot hand over the list of files"));
    GPid pid = 0;
    auto_fd output_fd = -1;
    auto_fd complaints_fd = -1;
    if (!g_spawn_async_with_pipes_and_fds(child->folder, child->command, NULL,
                                          G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, detach,
                                          NULL, input, -1, -1, NULL, NULL, 0, &pid, NULL,
                                          &output_fd, &complaints_fd, error))
        return FALSE;
    g_unix_set_fd_nonblocking(output_fd, TRUE, NULL);
    g_unix_set_fd_nonblocking(complaints_fd, TRUE, NULL);

    auto_fd exit_fd = (int)syscall(SYS_pidfd_open, pid, 0);
    gboolean is_heard = exit_fd >= 0 || fail_errno(error, errno, _("Cannot follow the program"));
    int cancel_fd = g_cancellable_get_fd(child->cancellable);
    g_autoptr(GString) complaints = g_string_new(NULL);
    Talk talk = {
        child,
        output,
        complaints,
        {{output_fd, POLLIN}, {complaints_fd, POLLIN}, {exit_fd, POLLIN}, {cancel_fd, POLLIN}},
    };
    is_heard = is_heard && listen_to(&talk, error);
    if (cancel_fd >= 0)
        g_cancellable_release_fd(child->cancellable);
    if (!is_heard)
        end_group(pid, &talk.watches[WATCH_EXIT]);
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
    return is_heard && check_status(status, complaints, error);
}

char *child_take_line(GString *output, const char *ends)
{
    gsize length = strcspn(output->str, ends);
    if (length == output->len)
        return NULL;
    char *line = g_strndup(output->str, length);
    g_string_erase(output, 0, (gssize)length + 1);
    return line;
}
