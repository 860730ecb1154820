/*
 * Linked into the agent when it is built with ThreadSanitizer, which cannot see GLib's locks and
 * queues: they use futexes directly. Each function here stands in front of GLib's, and tells it.
 */
#include <dlfcn.h>
#include <gio/gio.h>

void __tsan_acquire(void *address);
void __tsan_release(void *address);

#define REAL(name)                                                                                 \
    ({                                                                                             \
        static void *cached;                                                                       \
        void *found = __atomic_load_n(&cached, __ATOMIC_RELAXED);                                  \
        if (found == NULL)                                                                         \
            __atomic_store_n(&cached, found = dlsym(RTLD_NEXT, #name), __ATOMIC_RELAXED);          \
        (__typeof__(&(name)))found;                                                                \
    })

/* Stands for the hand-over from the main thread to those that run D-Bus methods. */
static char exported;

void g_mutex_lock(GMutex *mutex)
{
    REAL(g_mutex_lock)(mutex);
    __tsan_acquire(mutex);
}

gboolean g_mutex_trylock(GMutex *mutex)
{
    gboolean is_locked = REAL(g_mutex_trylock)(mutex);
    if (is_locked)
        __tsan_acquire(mutex);
    return is_locked;
}

void g_mutex_unlock(GMutex *mutex)
{
    __tsan_release(mutex);
    REAL(g_mutex_unlock)(mutex);
}

void g_cond_wait(GCond *condition, GMutex *mutex)
{
    __tsan_release(mutex);
    REAL(g_cond_wait)(condition, mutex);
    __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond *condition, GMutex *mutex, gint64 end_time)
{
    __tsan_release(mutex);
    gboolean was_signalled = REAL(g_cond_wait_until)(condition, mutex, end_time);
    __tsan_acquire(mutex);
    return was_signalled;
}

void g_rw_lock_reader_lock(GRWLock *lock)
{
    REAL(g_rw_lock_reader_lock)(lock);
    __tsan_acquire(lock);
    __tsan_acquire(&exported);
}

void g_rw_lock_reader_unlock(GRWLock *lock)
{
    __tsan_release(&lock->i);
    REAL(g_rw_lock_reader_unlock)(lock);
}

void g_rw_lock_writer_lock(GRWLock *lock)
{
    REAL(g_rw_lock_writer_lock)(lock);
    __tsan_acquire(lock);
    __tsan_acquire(&lock->i);
}

void g_rw_lock_writer_unlock(GRWLock *lock)
{
    __tsan_release(lock);
    REAL(g_rw_lock_writer_unlock)(lock);
}

void g_main_loop_run(GMainLoop *loop)
{
    __tsan_release(&exported);
    REAL(g_main_loop_run)(loop);
}

static _Thread_local GDestroyNotify clear_box;

static void clear_last(gpointer box)
{
    __tsan_acquire(box);
    if (clear_box != NULL)
        clear_box(box);
}

void g_atomic_rc_box_release_full(gpointer mem_block, GDestroyNotify clear_func)
{
    __tsan_release(mem_block);
    clear_box = clear_func;
    REAL(g_atomic_rc_box_release_full)(mem_block, clear_last);
}

/* A pool's tasks come after their pushing, and before its end. */
typedef struct {
    GFunc func;
    gpointer user_data;
} Worker;

static void run_task(gpointer item, gpointer data)
{
    __tsan_acquire(data);
    const Worker *worker = data;
    worker->func(item, worker->user_data);
    __tsan_release(&((Worker *)data)->user_data);
}

GThreadPool *g_thread_pool_new(GFunc func, gpointer user_data, gint max_threads, gboolean exclusive,
                               GError **error)
{
    Worker *worker = g_new(Worker, 1);
    *worker = (Worker){func, user_data};
    __tsan_release(worker);
    return REAL(g_thread_pool_new)(run_task, worker, max_threads, exclusive, error);
}

gboolean g_thread_pool_push(GThreadPool *pool, gpointer data, GError **error)
{
    if (pool->func == run_task)
        __tsan_release(pool->user_data);
    return REAL(g_thread_pool_push)(pool, data, error);
}

void g_thread_pool_free(GThreadPool *pool, gboolean immediate, gboolean wait_)
{
    Worker *worker = pool->func == run_task && wait_ ? pool->user_data : NULL;
    REAL(g_thread_pool_free)(pool, immediate, wait_);
    if (worker != NULL)
        __tsan_acquire(&worker->user_data);
    g_free(worker);
}
