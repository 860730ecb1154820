/* A thread that sleeps until its one task is due. Any thread may ask for a run. */
#pragma once

#include <glib.h>

typedef struct Routine Routine;
typedef void (*RoutineFunc)(gpointer user_data);

Routine *routine_new(const char *name, RoutineFunc func, gpointer user_data);

/* Has the task start no later than `delay` from now, or as soon as its current run ends. */
void routine_run_within(Routine *routine, GTimeSpan delay);

/* Waits for a current run and allows no other. Later requests are ignored. */
void routine_stop(Routine *routine);
void routine_free(Routine *routine);
