#include "base/routine.h"

#define NEVER G_MAXINT64

struct Routine {
    RoutineFunc func;
    gpointer user_data;
    GThread *thread;
    GMutex lock;
    GCond changed;
    gint64 due;
    gboolean is_stopped;
};

static gpointer run(gpointer data)
{
    Routine *routine = data;
    g_mutex_lock(&routine->lock);
    while (!routine->is_stopped) {
        if (routine->due == NEVER) {
            g_cond_wait(&routine->changed, &routine->lock);
        } else if (routine->due > g_get_monotonic_time()) {
            g_cond_wait_until(&routine->changed, &routine->lock, routine->due);
        } else {
            routine->due = NEVER;
            g_mutex_unlock(&routine->lock);
            routine->func(routine->user_data);
            g_mutex_lock(&routine->lock);
        }
    }
    g_mutex_unlock(&routine->lock);
    return NULL;
}

Routine *routine_new(const char *name, RoutineFunc func, gpointer user_data)
{
    Routine *routine = g_new0(Routine, 1);
    routine->func = func;
    routine->user_data = user_data;
    routine->due = NEVER;
    g_mutex_init(&routine->lock);
    g_cond_init(&routine->changed);
    routine->thread = g_thread_new(name, run, routine);
    return routine;
}

void routine_run_within(Routine *routine, GTimeSpan delay)
{
    gint64 due = g_get_monotonic_time() + delay;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&routine->lock);
    if (due < routine->due) {
        routine->due = due;
        g_cond_signal(&routine->changed);
    }
}

void routine_stop(Routine *routine)
{
    g_mutex_lock(&routine->lock);
    routine->is_stopped = TRUE;
    g_cond_signal(&routine->changed);
    g_mutex_unlock(&routine->lock);
    g_clear_pointer(&routine->thread, g_thread_join);
}

void routine_free(Routine *routine)
{
    routine_stop(routine);
    g_mutex_clear(&routine->lock);
    g_cond_clear(&routine->changed);
    g_free(routine);
}
