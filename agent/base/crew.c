#include "base/crew.h"

struct Crew {
    CrewFunc func;
    gpointer user_data;
    GThreadPool *pool;
    GMutex lock;
    GCond idle;
    guint unfinished;
};

static void work(gpointer item, gpointer data)
{
    Crew *crew = data;
    crew->func(crew, item, crew->user_data);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&crew->lock);
    if (--crew->unfinished == 0)
        g_cond_signal(&crew->idle);
}

Crew *crew_new(int threads, CrewFunc func, gpointer user_data)
{
    Crew *crew = g_new0(Crew, 1);
    crew->func = func;
    crew->user_data = user_data;
    g_mutex_init(&crew->lock);
    g_cond_init(&crew->idle);
    crew->pool = g_thread_pool_new(work, crew, threads, FALSE, NULL);
    return crew;
}

void crew_add(Crew *crew, gpointer item)
{
    g_mutex_lock(&crew->lock);
    crew->unfinished++;
    g_mutex_unlock(&crew->lock);
    g_thread_pool_push(crew->pool, item, NULL);
}

void crew_finish(Crew *crew)
{
    g_mutex_lock(&crew->lock);
    while (crew->unfinished > 0)
        g_cond_wait(&crew->idle, &crew->lock);
    g_mutex_unlock(&crew->lock);
    g_thread_pool_free(crew->pool, FALSE, TRUE);
    g_mutex_clear(&crew->lock);
    g_cond_clear(&crew->idle);
    g_free(crew);
}
