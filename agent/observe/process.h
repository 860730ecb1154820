/*
 * Who is behind a pid, from /proc and the helper's process events. Reports the forks and exits of
 * those processes that use observed files, and of their ancestors. Any thread.
 */
#pragma once

#include "learn/common/access.h"

typedef struct Processes Processes;

/*
 * Takes `events`, the helper's socket or -1. `sink` gets the forks and exits, under a lock. If it
 * is NULL, families are not followed, and the caller's own children count like any other process.
 */
Processes *processes_new(int events, AccessFunc sink, gpointer user_data);
void processes_free(Processes *processes);

/*
 * Turns a thread's id into its process's, names the program, and reports the forks that led to it.
 * FALSE if the process is another user's, or works for the agent.
 */
gboolean processes_identify(Processes *processes, Access *access);

/*
 * Reads the process events, and returns a mark. Once all file events that were queued by then have
 * been handled, pass it to processes_report_exits.
 */
guint64 processes_catch_up(Processes *processes);
void processes_report_exits(Processes *processes, guint64 mark);
