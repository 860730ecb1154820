/* A slow piece of work that somebody watches. NULL stands for one that nobody does. Any thread. */
#pragma once

#include <gio/gio.h>

typedef struct {
    GCancellable *cancellable;
    void (*on_progress)(const char *phase, guint64 done, guint64 total, gpointer user_data);
    gpointer user_data;
} Progress;

static inline void progress_report(const Progress *progress, const char *phase, guint64 done,
                                   guint64 total)
{
    if (progress != NULL && progress->on_progress != NULL)
        progress->on_progress(phase, done, total, progress->user_data);
}

static inline GCancellable *progress_cancellable(const Progress *progress)
{
    return progress != NULL ? progress->cancellable : NULL;
}

static inline gboolean progress_is_cancelled(const Progress *progress)
{
    return g_cancellable_is_cancelled(progress_cancellable(progress));
}
