#include "view/servers.h"

#include <errno.h>
#include <glib.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

#define MOST_THREADS 512
#define MOST_IDLE_THREADS 4
#define WAKE_SIGNAL SIGUSR1
#define WAKE_INTERVAL (10 * G_TIME_SPAN_MILLISECOND)

struct Servers {
    struct fuse_session *session;
    GMutex lock;
    GCond thread_ended;
    GQueue threads; /* pointers to pthread_t, of those that have started */
    guint count;
    guint idle;
    gboolean is_stopping;
};

static gpointer serve(gpointer data);

static void add_thread(Servers *servers)
{
    servers->count++;
    servers->idle++;
    g_thread_unref(g_thread_new("view", serve, servers));
}

/* Called and returns with the lock held. */
static gboolean serve_one(Servers *servers, struct fuse_buf *buffer)
{
    g_mutex_unlock(&servers->lock);
    int length = fuse_session_receive_buf(servers->session, buffer);
    g_mutex_lock(&servers->lock);
    if (length <= 0)
        return length == -EINTR;

    if (--servers->idle == 0 && servers->count < MOST_THREADS && !servers->is_stopping)
        add_thread(servers);
    g_mutex_unlock(&servers->lock);
    fuse_session_process_buf(servers->session, buffer);
    g_mutex_lock(&servers->lock);
    return ++servers->idle <= MOST_IDLE_THREADS;
}

static gpointer serve(gpointer data)
{
    Servers *servers = data;
    pthread_t self = pthread_self();
    struct fuse_buf buffer = {0};
    g_mutex_lock(&servers->lock);
    g_queue_push_tail(&servers->threads, &self);
    while (!servers->is_stopping && serve_one(servers, &buffer))
        continue;
    free(buffer.mem);
    g_queue_remove(&servers->threads, &self);
    servers->count--;
    servers->idle--;
    g_cond_signal(&servers->thread_ended);
    g_mutex_unlock(&servers->lock);
    return NULL;
}

static void interrupt_read(int signal_number)
{
}

Servers *servers_start(struct fuse_session *session)
{
    sigaction(WAKE_SIGNAL, &(struct sigaction){.sa_handler = interrupt_read}, NULL);
    Servers *servers = g_new0(Servers, 1);
    servers->session = session;
    g_mutex_init(&servers->lock);
    g_cond_init(&servers->thread_ended);
    add_thread(servers);
    return servers;
}

void servers_stop(Servers *servers)
{
    g_mutex_lock(&servers->lock);
    servers->is_stopping = TRUE;
    while (servers->count > 0) {
        /* Repeated, since a signal may land just before its thread starts to read. */
        for (const GList *thread = servers->threads.head; thread != NULL; thread = thread->next)
            pthread_kill(*(pthread_t *)thread->data, WAKE_SIGNAL);
        g_cond_wait_until(&servers->thread_ended, &servers->lock,
                          g_get_monotonic_time() + WAKE_INTERVAL);
    }
    g_mutex_unlock(&servers->lock);
    g_mutex_clear(&servers->lock);
    g_cond_clear(&servers->thread_ended);
    g_free(servers);
}
