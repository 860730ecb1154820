/* Runs the privileged helper, and reads the process events that it gives. Any thread. */
#pragma once

#include <glib.h>

typedef enum {
    PROCESS_FORKED,
    PROCESS_EXITED,
    PROCESS_CHANGED_USER,
} ProcessEventKind;

typedef struct {
    ProcessEventKind kind;
    int pid;
    int parent; /* of a fork */
    guint uid;  /* the new real one */
} ProcessEvent;

/*
 * Returns a fanotify group that names processes, or -1 if the helper is missing or has no
 * capabilities. Unless NULL, `process_events` gets their socket, or -1.
 */
int helper_open(int *process_events);

/* The next event that is not about a thread. FALSE if there is none now. */
gboolean helper_read_event(int process_events, ProcessEvent *event);
