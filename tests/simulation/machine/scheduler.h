/*
 * The agent's threads as coroutines. The seed picks which one runs, and the clock jumps ahead when
 * all of them wait.
 */
#pragma once

#include <glib.h>

#define NEVER G_MAXINT64

typedef struct Coroutine Coroutine;

/* Makes the caller the first coroutine of this process. */
void scheduler_start(void);

Coroutine *scheduler_spawn(const char *name, GThreadFunc func, gpointer data);
gpointer scheduler_join(Coroutine *coroutine);

/* NULL in a process with no agent. */
Coroutine *scheduler_current(void);
const char *scheduler_current_name(void);

/* Returns whether `object` was woken before the deadline. */
gboolean scheduler_wait(gconstpointer object, gint64 deadline);
void scheduler_wake_one(gconstpointer object);
void scheduler_wake_all(gconstpointer object);
void scheduler_sleep(GTimeSpan time);

/* Now and then lets others run first. */
void scheduler_preempt(void);

/* How often one coroutine has followed another. */
guint64 scheduler_count_switches(void);

/* Fails the run unless this is called again soon enough. */
void scheduler_expect_progress(void);

/*
 * In the scope of `g_auto(Atomic) atomic = atomic_begin()` the caller acts as the test, not as the
 * agent: its calls take no time and meet no faults, and only a lock that is taken makes it wait.
 */
typedef Coroutine *Atomic;
Atomic atomic_begin(void);
void atomic_end(Atomic atomic);
gboolean scheduler_is_atomic(void);

G_DEFINE_AUTO_CLEANUP_FREE_FUNC(Atomic, atomic_end, NULL)
