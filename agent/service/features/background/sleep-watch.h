/* Hears from logind of suspend and resume, and delays the suspend until it has. Main thread. */
#pragma once

#include <gio/gio.h>

typedef struct SleepWatch SleepWatch;
typedef void (*SleepFunc)(gboolean is_asleep, gpointer user_data);

/* The machine sleeps once `func` returns. */
SleepWatch *sleep_watch_new(SleepFunc func, gpointer user_data);
void sleep_watch_free(SleepWatch *watch);
