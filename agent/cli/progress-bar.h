/* The agent's progress, on one line of standard error if that is a terminal. Main thread. */
#pragma once

#include <glib.h>

typedef struct {
    gboolean is_drawn;
} ProgressBar;

/* Takes the arguments of the agent's Progress signal. */
void progress_bar_draw(ProgressBar *bar, const char *phase, guint64 done, guint64 total);
void progress_bar_erase(ProgressBar *bar);
