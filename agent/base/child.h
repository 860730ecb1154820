/*
 * Running another program to its end, though it may hang, flood or fork. Any thread; an isolated
 * one (fd_isolate_thread) only without limits and without a cancellable.
 */
#pragma once

#include <gio/gio.h>

typedef enum {
    CHILD_STDERR_INHERIT,
    CHILD_STDERR_DISCARD,
    CHILD_STDERR_KEEP, /* its end, in ChildOutcome.last_words */
} ChildStderr;

/* All but `command` may be zero. */
typedef struct {
    const char *const *command;
    const char *folder;
    const char *const *environment; /* in place of ours */
    const GString *input;
    int channel; /* a descriptor of ours, which the program gets as `channel_number` */
    int channel_number;
    ChildStderr stderr_use;
    int niceness;
    gboolean is_detached; /* it has no terminal, and is ended when the calling thread ends */

    /* A program that is cancelled or passes a limit is ended, with its process group. */
    GCancellable *cancellable;
    double most_seconds;
    double most_silent_seconds;
    gsize most_output_bytes;
    double grace_seconds; /* between SIGTERM and SIGKILL; without it there is no SIGTERM */

    /* Waits until its output is closed too, which a process that it leaves behind may delay. */
    gboolean awaits_end_of_output;

    /* Called with the output so far. Erases from it what it has used. */
    void (*on_output)(GString *output, gpointer user_data);
    gpointer user_data;
} Child;

typedef enum {
    CHILD_NOT_STARTED,
    CHILD_FINISHED,
    CHILD_CANCELLED,
    CHILD_LATE,
    CHILD_SILENT,
    CHILD_FLOODED,
} ChildEnd;

#define CHILD_LAST_WORDS_BYTES 400

typedef struct {
    ChildEnd end;
    int status; /* as from waitpid, if it finished */
    GPid pid;   /* that it had */
    char last_words[CHILD_LAST_WORDS_BYTES + 1];
} ChildOutcome;

/*
 * Adds the program's standard output to `output`; if that is NULL, the program shares ours. Sets
 * `error` only for CHILD_NOT_STARTED.
 */
ChildOutcome child_run(const Child *child, GString *output, GError **error);

/* Whether it finished with status 0. */
gboolean child_has_succeeded(const ChildOutcome *outcome);
