/* Running another program to its end, and reading what it says. Any thread. */
#pragma once

#include <gio/gio.h>

typedef struct {
    const char *const *command;
    const char *folder;
    const GString *input; /* may be NULL */
    GCancellable *cancellable;
    int patience_seconds; /* how long it may stay silent; 0 for ever */

    /* Called with the output so far. Erases from it what it has used. May be NULL. */
    void (*on_output)(GString *output, gpointer user_data);
    gpointer user_data;
} Child;

/*
 * Adds the program's standard output to `output`. Unless it exits with 0, fails with its last
 * words on standard error. A cancelled or silent program is ended, with all that it started.
 */
gboolean child_run(const Child *child, GString *output, GError **error);

/* Takes from `output` the text before the first of the bytes `ends`. NULL if there is none. */
char *child_take_line(GString *output, const char *ends);
