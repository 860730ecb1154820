#include "base/task-group.h"

struct TaskGroup {
    TaskFunc func;
    gpointer user_data;
    GThreadPool *pool;
    GMutex lock;
    GCond idle;
    guint unfinished;
};

static void work(gpointer item, gpointer data)
{
    TaskGroup *group = data;
    group->func(group, item, group->user_data);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&group->lock);
    if (--group->unfinished == 0)
        g_cond_signal(&group->idle);
}

TaskGroup *task_group_new(int threads, TaskFunc func, gpointer user_data)
{
    TaskGroup *group = g_new0(TaskGroup, 1);
    group->func = func;
    group->user_data = user_data;
    g_mutex_init(&group->lock);
    g_cond_init(&group->idle);
    group->pool = g_thread_pool_new(work, group, threads, FALSE, NULL);
    return group;
}

void task_group_add(TaskGroup *group, gpointer item)
{
    g_mutex_lock(&group->lock);
    group->unfinished++;
    g_mutex_unlock(&group->lock);
    g_thread_pool_push(group->pool, item, NULL);
}

void task_group_finish(TaskGroup *group)
{
    g_mutex_lock(&group->lock);
    while (group->unfinished > 0)
        g_cond_wait(&group->idle, &group->lock);
    g_mutex_unlock(&group->lock);
    g_thread_pool_free(group->pool, FALSE, TRUE);
    g_mutex_clear(&group->lock);
    g_cond_clear(&group->idle);
    g_free(group);
}

void task_group_run_ids(int threads, TaskFunc func, gpointer user_data, const GArray *ids)
{
    if (ids->len == 0)
        return;
    TaskGroup *group = task_group_new(threads, func, user_data);
    for (guint i = 0; i < ids->len; i++)
        task_group_add(group, GSIZE_TO_POINTER((gsize)g_array_index(ids, gint64, i)));
    task_group_finish(group);
}
