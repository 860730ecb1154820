#include "service/core/path-queue.h"

#include "base/routine.h"

struct PathQueue {
    PathQueueFunc func;
    gpointer user_data;
    Routine *routine;
    GMutex work_lock; /* held while the work is done */
    GMutex lock;
    GHashTable *paths;
};

static GHashTable *paths_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static GHashTable *take_paths(PathQueue *queue)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&queue->lock);
    GHashTable *paths = queue->paths;
    queue->paths = paths_new();
    return paths;
}

void path_queue_flush(PathQueue *queue)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&queue->work_lock);
    g_autoptr(GHashTable) paths = take_paths(queue);
    if (g_hash_table_size(paths) > 0)
        queue->func(paths, queue->user_data);
}

void path_queue_add(PathQueue *queue, const char *path, gint64 time)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&queue->lock);
    if (!g_hash_table_contains(queue->paths, path))
        g_hash_table_insert(queue->paths, g_strdup(path), GSIZE_TO_POINTER(time));
    routine_run_within(queue->routine, 0);
}

static void on_due(gpointer queue)
{
    path_queue_flush(queue);
}

PathQueue *path_queue_new(const char *thread_name, PathQueueFunc func, gpointer user_data)
{
    PathQueue *queue = g_new0(PathQueue, 1);
    queue->func = func;
    queue->user_data = user_data;
    queue->paths = paths_new();
    g_mutex_init(&queue->work_lock);
    g_mutex_init(&queue->lock);
    queue->routine = routine_new(thread_name, on_due, queue);
    return queue;
}

void path_queue_stop(PathQueue *queue)
{
    routine_stop(queue->routine);
}

void path_queue_free(PathQueue *queue)
{
    routine_free(queue->routine);
    g_hash_table_unref(queue->paths);
    g_mutex_clear(&queue->work_lock);
    g_mutex_clear(&queue->lock);
    g_free(queue);
}
