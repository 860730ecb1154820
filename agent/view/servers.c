#include "view/servers.h"

#include <errno.h>
#include <glib-unix.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "base/fd.h"

#define MOST_THREADS 512
#define MOST_SPARE_THREADS 4

/* A request that is in hand at two looks in a row is slow. */
#define LOOK_INTERVAL G_TIME_SPAN_MILLISECOND

/* While requests come this close together, the listener does not go to sleep between them. */
#define BURST_GAP 60

struct Servers {
    struct fuse_session *session;
    int stop_event;
    gboolean has_core_to_spare;

    GMutex lock;
    GCond standby_wanted;
    GCond standby_woken;
    GCond thread_ended;
    GThread *last_ended; /* each joins the one before it */
    guint threads;
    guint spare_threads;
    guint64 last_request; /* they are numbered from 1 */
    guint64 in_hand;      /* the listener's request, or 0 */
    gboolean has_standby;
    gboolean is_standby_asleep;
    gboolean is_stopping;
};

static gpointer serve(gpointer data);

/* Locked, as are all that follow but `receive`. */
static void call_for_standby(Servers *servers)
{
    if (servers->spare_threads > 0) {
        g_cond_signal(&servers->standby_wanted);
    } else if (servers->threads < MOST_THREADS) {
        servers->threads++;
        g_thread_unref(g_thread_new("view", serve, servers));
    }
}

/* Returns FALSE once the session is over. */
static gboolean receive(Servers *servers, struct fuse_buf *buffer, gboolean *is_burst)
{
    struct pollfd events[] = {{fuse_session_fd(servers->session), POLLIN},
                              {servers->stop_event, POLLIN}};
    gint64 burst_end = g_get_monotonic_time() + BURST_GAP;
    for (;;) {
        int length = fuse_session_receive_buf(servers->session, buffer);
        gboolean is_soon = g_get_monotonic_time() < burst_end;
        if (length != -EAGAIN && length != -EINTR) {
            *is_burst = is_soon && servers->has_core_to_spare;
            return length > 0;
        }
        if (!(*is_burst && is_soon) && poll(events, G_N_ELEMENTS(events), -1) > 0 &&
            events[1].revents != 0)
            return FALSE;
    }
}

/* Until another thread has taken over. */
static void listen_to_kernel(Servers *servers, struct fuse_buf *buffer)
{
    gboolean is_burst = FALSE;
    while (!servers->is_stopping) {
        servers->in_hand = 0;
        g_mutex_unlock(&servers->lock);
        gboolean is_received = receive(servers, buffer, &is_burst);
        g_mutex_lock(&servers->lock);
        if (!is_received) {
            servers->is_stopping = TRUE;
            return;
        }
        guint64 request = servers->in_hand = ++servers->last_request;
        if (servers->is_standby_asleep)
            g_cond_signal(&servers->standby_woken);
        g_mutex_unlock(&servers->lock);
        fuse_session_process_buf(servers->session, buffer);
        g_mutex_lock(&servers->lock);
        if (servers->in_hand != request)
            return;
    }
}

/* Until a listener is needed. */
static void stand_by(Servers *servers)
{
    servers->has_standby = TRUE;
    while (!servers->is_stopping) {
        guint64 seen = servers->last_request;
        gboolean is_over = !g_cond_wait_until(&servers->standby_woken, &servers->lock,
                                              g_get_monotonic_time() + LOOK_INTERVAL);
        if (!is_over || servers->last_request != seen || servers->is_stopping)
            continue;
        if (servers->in_hand != 0)
            break;
        servers->is_standby_asleep = TRUE;
        g_cond_wait(&servers->standby_woken, &servers->lock);
        servers->is_standby_asleep = FALSE;
    }
    servers->has_standby = FALSE;
}

static gpointer serve(gpointer data)
{
    Servers *servers = data;
    struct fuse_buf buffer = {0};
    g_mutex_lock(&servers->lock);
    while (!servers->is_stopping) {
        if (!servers->has_standby) {
            stand_by(servers);
            if (!servers->is_stopping)
                call_for_standby(servers);
            listen_to_kernel(servers, &buffer);
        } else if (servers->spare_threads < MOST_SPARE_THREADS) {
            servers->spare_threads++;
            g_cond_wait(&servers->standby_wanted, &servers->lock);
            servers->spare_threads--;
        } else {
            break;
        }
    }
    free(buffer.mem);
    servers->threads--;
    GThread *earlier = servers->last_ended;
    servers->last_ended = g_thread_ref(g_thread_self());
    g_cond_signal(&servers->thread_ended);
    g_mutex_unlock(&servers->lock);
    if (earlier != NULL)
        g_thread_join(earlier);
    return NULL;
}

Servers *servers_start(struct fuse_session *session)
{
    Servers *servers = g_new0(Servers, 1);
    servers->session = session;
    servers->stop_event = eventfd(0, EFD_CLOEXEC);
    servers->has_core_to_spare = g_get_num_processors() > 1;
    g_unix_set_fd_nonblocking(fuse_session_fd(session), TRUE, NULL);
    g_mutex_init(&servers->lock);
    g_cond_init(&servers->standby_wanted);
    g_cond_init(&servers->standby_woken);
    g_cond_init(&servers->thread_ended);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&servers->lock);
    /* As if a listener were stuck, so that the first thread takes over. */
    servers->in_hand = G_MAXUINT64;
    call_for_standby(servers);
    return servers;
}

void servers_stop(Servers *servers)
{
    g_mutex_lock(&servers->lock);
    servers->is_stopping = TRUE;
    eventfd_write(servers->stop_event, 1);
    g_cond_broadcast(&servers->standby_wanted);
    g_cond_broadcast(&servers->standby_woken);
    while (servers->threads > 0)
        g_cond_wait(&servers->thread_ended, &servers->lock);
    g_mutex_unlock(&servers->lock);
    /* libfuse closes a thread's pipe as the thread exits, but only while the session exists. */
    g_thread_join(servers->last_ended);
    g_mutex_clear(&servers->lock);
    g_cond_clear(&servers->standby_wanted);
    g_cond_clear(&servers->standby_woken);
    g_cond_clear(&servers->thread_ended);
    fd_clear(&servers->stop_event);
    g_free(servers);
}
