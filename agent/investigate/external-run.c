#include "config.h"

#include "investigate/external-run.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/error.h"
#include "base/fd.h"
#include "base/text.h"

#define ANSWER_MOST_BYTES (4 << 20)
#define NICENESS 10

typedef struct {
    char *output;
    gsize length;
    GCancellable *stop;
    int waits; /* for the output's end and the program's */
    gboolean is_late;
} Run;

static void prepare_child(gpointer data)
{
    setpgid(0, 0);
    setpriority(PRIO_PROCESS, 0, NICENESS);
}

static GSubprocess *start(const char *const *command, const char *folder, const char *question,
                          GError **error)
{
    /* Not a pipe, so that a program that never reads it holds nobody up. */
    auto_fd input = memfd_create("question", MFD_CLOEXEC);
    int number = input < 0 ? errno : fd_write_at(input, question, strlen(question), 0);
    if (number != 0) {
        fail_errno(error, number, _("Cannot hand it its input"));
        return NULL;
    }
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(
        G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
    g_subprocess_launcher_take_stdin_fd(launcher, g_steal_fd(&input));
    g_subprocess_launcher_set_cwd(launcher, folder);
    g_subprocess_launcher_set_child_setup(launcher, prepare_child, NULL, NULL);
    return g_subprocess_launcher_spawnv(launcher, command, error);
}

static void on_output(GObject *stream, GAsyncResult *result, gpointer data)
{
    Run *run = data;
    g_input_stream_read_all_finish(G_INPUT_STREAM(stream), result, &run->length, NULL);
    if (run->length > ANSWER_MOST_BYTES)
        g_cancellable_cancel(run->stop);
    run->waits--;
}

static void on_exit_status(GObject *process, GAsyncResult *result, gpointer data)
{
    g_subprocess_wait_finish(G_SUBPROCESS(process), result, NULL);
    ((Run *)data)->waits--;
}

static gboolean on_late(gpointer data)
{
    Run *run = data;
    run->is_late = TRUE;
    g_cancellable_cancel(run->stop);
    return G_SOURCE_REMOVE;
}

static void await(GSubprocess *process, Run *run, double seconds, GCancellable *cancellable)
{
    g_autoptr(GMainContext) context = g_main_context_new();
    g_autoptr(GMainContextPusher) pusher = g_main_context_pusher_new(context);
    g_autoptr(GSource) limit = g_timeout_source_new((guint)(seconds * 1000));
    g_autoptr(GSource) cancelling = g_cancellable_source_new(cancellable);
    g_source_set_callback(limit, on_late, run, NULL);
    g_source_set_dummy_callback(cancelling);
    g_source_add_child_source(limit, cancelling);
    g_source_attach(limit, context);
    g_input_stream_read_all_async(g_subprocess_get_stdout_pipe(process), run->output,
                                  ANSWER_MOST_BYTES + 1, G_PRIORITY_DEFAULT, run->stop, on_output,
                                  run);
    g_subprocess_wait_async(process, run->stop, on_exit_status, run);
    while (run->waits > 0)
        g_main_context_iteration(context, TRUE);
    g_source_destroy(limit);
}

static gboolean check(GSubprocess *process, const Run *run, double seconds, GError **error)
{
    if (run->length > ANSWER_MOST_BYTES)
        return fail(error, HOARDER_ERROR_FAILED, _("Its answer is longer than 4 MiB"));
    if (run->is_late)
        return fail(error, HOARDER_ERROR_FAILED, _("It took longer than its limit of %g s"),
                    seconds);
    return g_spawn_check_wait_status(g_subprocess_get_status(process), error);
}

char *external_run(const char *const *command, const char *folder, const char *question,
                   double seconds, GCancellable *cancellable, GError **error)
{
    g_autoptr(GSubprocess) process = start(command, folder, question, error);
    if (process == NULL)
        return NULL;
    /* NULL if it has ended already. */
    g_autofree char *identifier = g_strdup(g_subprocess_get_identifier(process));
    g_autofree char *output = g_malloc(ANSWER_MOST_BYTES + 1);
    g_autoptr(GCancellable) stop = g_cancellable_new();
    Run run = {.output = output, .stop = stop, .waits = 2};
    await(process, &run, seconds, cancellable);
    pid_t group = identifier != NULL ? (pid_t)g_ascii_strtoll(identifier, NULL, 10) : 0;
    if (group > 1 && g_cancellable_is_cancelled(stop))
        kill(-group, SIGKILL);
    if (!check(process, &run, seconds, error))
        return NULL;
    char *text = text_decode(output, run.length);
    if (text == NULL)
        fail(error, HOARDER_ERROR_FAILED, _("Its answer is not text"));
    return text;
}
