/* Paths that wait for one kind of work, which a thread of the queue's does. Any thread. */
#pragma once

#include <glib.h>

typedef struct PathQueue PathQueue;

/* `paths` is not empty. It maps each to the Unix time with which it was first added. */
typedef void (*PathQueueFunc)(GHashTable *paths, gpointer user_data);

PathQueue *path_queue_new(const char *thread_name, PathQueueFunc func, gpointer user_data);
void path_queue_stop(PathQueue *queue);
void path_queue_free(PathQueue *queue);

/* Safe under any lock. */
void path_queue_add(PathQueue *queue, const char *path, gint64 time);

/* Does the work now, on this thread, after any that is under way. */
void path_queue_flush(PathQueue *queue);
