#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "base/child.h"
#include "base/fd.h"

#define CHANNEL 3
#define SHELL(script) ((const char *[]){"sh", "-c", script, NULL})

/* Returns only when all that the program started has ended too, since they hold its channel. */
static ChildOutcome run_all(Child child, const char *expected_output)
{
    int ends[2];
    g_assert_true(g_unix_open_pipe(ends, FD_CLOEXEC, NULL));
    child.channel = ends[1];
    child.channel_number = CHANNEL;
    g_autoptr(GString) output = g_string_new(NULL);
    ChildOutcome outcome = child_run(&child, output, NULL);
    close(ends[1]);
    char byte = 0;
    g_assert_cmpint(read(ends[0], &byte, 1), ==, 0);
    close(ends[0]);
    g_assert_cmpint(waitpid(outcome.pid, NULL, WNOHANG), ==, -1);
    if (expected_output != NULL)
        g_assert_cmpstr(output->str, ==, expected_output);
    return outcome;
}

static void test_surroundings(void)
{
    g_autoptr(GString) input = g_string_new("in\n");
    Child child = {SHELL("read line; echo $line $PWD $WORD $HOME; true >&3"), "/proc",
                   (const char *[]){"WORD=word", NULL}, input};
    ChildOutcome outcome = run_all(child, "in /proc word\n");
    g_assert_true(child_has_succeeded(&outcome));
}

static void test_failure_keeps_the_last_words(void)
{
    Child child = {SHELL("seq 100000 >&2; exit 3"), .stderr_use = CHILD_STDERR_KEEP};
    ChildOutcome outcome = run_all(child, "");
    g_assert_false(child_has_succeeded(&outcome));
    g_assert_cmpint(WEXITSTATUS(outcome.status), ==, 3);
    g_assert_true(g_str_has_suffix(outcome.last_words, "\n99999\n100000\n"));
}

static void test_missing_program(void)
{
    g_autoptr(GError) error = NULL;
    ChildOutcome outcome = child_run(&(Child){(const char *[]){"/absent", NULL}}, NULL, &error);
    g_assert_cmpint(outcome.end, ==, CHILD_NOT_STARTED);
    g_assert_false(child_has_succeeded(&outcome));
    g_assert_error(error, G_SPAWN_ERROR, G_SPAWN_ERROR_NOENT);
}

static void test_limits_end_the_group(void)
{
    Child late = {SHELL("sleep 600 & yes >&2"), .stderr_use = CHILD_STDERR_KEEP,
                  .most_seconds = 0.05};
    g_assert_cmpint(run_all(late, "").end, ==, CHILD_LATE);
    Child silent = {SHELL("sleep 600 & wait"), .is_detached = TRUE, .most_silent_seconds = 0.05};
    g_assert_cmpint(run_all(silent, "").end, ==, CHILD_SILENT);
    Child flood = {SHELL("sleep 600 & yes"), .most_output_bytes = 100000};
    g_assert_cmpint(run_all(flood, NULL).end, ==, CHILD_FLOODED);
}

static void cancel(GString *output, gpointer cancellable)
{
    g_cancellable_cancel(cancellable);
}

static void test_cancelling_kills_what_ignores_sigterm(void)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Child child = {SHELL("trap '' TERM; echo ready; sleep 600"), .cancellable = cancellable,
                   .grace_seconds = 0.05, .on_output = cancel, .user_data = cancellable};
    g_assert_cmpint(run_all(child, "ready\n").end, ==, CHILD_CANCELLED);
}

static void test_a_process_left_behind(void)
{
    g_autoptr(GString) output = g_string_new(NULL);
    ChildOutcome outcome = child_run(&(Child){SHELL("sleep 600 & echo done")}, output, NULL);
    g_assert_true(child_has_succeeded(&outcome));
    g_assert_cmpstr(output->str, ==, "done\n");
    g_assert_cmpint(kill(-outcome.pid, SIGKILL), ==, 0);

    Child awaited = {SHELL("sleep 600 &"), .most_seconds = 0.05, .awaits_end_of_output = TRUE};
    g_assert_cmpint(run_all(awaited, "").end, ==, CHILD_LATE);
}

/* The filter holds for this thread alone. */
static gpointer run_without_pidfd(gpointer unused)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_pidfd_open, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {G_N_ELEMENTS(steps), steps};
    g_assert_no_errno(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0));
    g_assert_no_errno(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter));
    fd_isolate_thread(NULL, 0);
    ChildOutcome outcome = child_run(&(Child){SHELL("sleep 0.05")}, NULL, NULL);
    g_assert_true(child_has_succeeded(&outcome));
    return NULL;
}

static void test_isolated_and_without_pidfd(void)
{
    g_thread_join(g_thread_new("isolated", run_without_pidfd, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/child/surroundings", test_surroundings);
    g_test_add_func("/child/last-words", test_failure_keeps_the_last_words);
    g_test_add_func("/child/missing-program", test_missing_program);
    g_test_add_func("/child/limits", test_limits_end_the_group);
    g_test_add_func("/child/cancelling", test_cancelling_kills_what_ignores_sigterm);
    g_test_add_func("/child/left-behind", test_a_process_left_behind);
    g_test_add_func("/child/isolated-without-pidfd", test_isolated_and_without_pidfd);
    return g_test_run();
}
