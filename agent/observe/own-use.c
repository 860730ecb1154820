#include "observe/own-use.h"

#include <signal.h>
#include <unistd.h>

struct OwnUses {
    GMutex lock;
    GHashTable *counts[OWN_USE_CHANGE + 1]; /* by kind: path → number of uses */
    GQueue ended;
    int reader;
    int signal;
};

struct OwnUse {
    OwnUses *uses; /* a reference, until the use ends */
    OwnUseKind kind;
    char *path;
};

OwnUses *own_uses_new(void)
{
    OwnUses *uses = g_atomic_rc_box_new0(OwnUses);
    g_mutex_init(&uses->lock);
    for (gsize i = 0; i < G_N_ELEMENTS(uses->counts); i++)
        uses->counts[i] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return uses;
}

OwnUses *own_uses_ref(OwnUses *uses)
{
    return g_atomic_rc_box_acquire(uses);
}

static void drop_use(OwnUses *uses, OwnUse *use)
{
    guint *count = g_hash_table_lookup(uses->counts[use->kind], use->path);
    if (--*count == 0)
        g_hash_table_remove(uses->counts[use->kind], use->path);
    g_free(use->path);
    g_free(use);
}

static void own_uses_clear(gpointer data)
{
    OwnUses *uses = data;
    own_uses_expire(uses, uses->ended.length);
    for (gsize i = 0; i < G_N_ELEMENTS(uses->counts); i++)
        g_hash_table_unref(uses->counts[i]);
    g_mutex_clear(&uses->lock);
}

void own_uses_unref(OwnUses *uses)
{
    g_atomic_rc_box_release_full(uses, own_uses_clear);
}

OwnUse *own_use_begin(OwnUses *uses, const char *path, OwnUseKind kind)
{
    if (uses == NULL)
        return NULL;
    OwnUse *use = g_new(OwnUse, 1);
    *use = (OwnUse){own_uses_ref(uses), kind, g_canonicalize_filename(path, "/")};

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&uses->lock);
    guint *count = g_hash_table_lookup(uses->counts[kind], use->path);
    if (count == NULL) {
        count = g_new0(guint, 1);
        g_hash_table_insert(uses->counts[kind], g_strdup(use->path), count);
    }
    ++*count;
    return use;
}

void own_use_end(OwnUse *use)
{
    if (use == NULL)
        return;
    g_autoptr(OwnUses) uses = g_steal_pointer(&use->uses);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&uses->lock);
    if (uses->reader == 0) {
        drop_use(uses, use);
        return;
    }
    g_queue_push_tail(&uses->ended, use);
    tgkill(getpid(), uses->reader, uses->signal);
}

void own_uses_set_reader(OwnUses *uses, int thread, int signal)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&uses->lock);
    uses->reader = thread;
    uses->signal = signal;
}

gboolean own_uses_cover(OwnUses *uses, const char *path, OwnUseKind kind)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&uses->lock);
    return g_hash_table_contains(uses->counts[OWN_USE_CHANGE], path) ||
           (kind == OWN_USE_READ && g_hash_table_contains(uses->counts[OWN_USE_READ], path));
}

guint own_uses_count_ended(OwnUses *uses)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&uses->lock);
    return uses->ended.length;
}

void own_uses_expire(OwnUses *uses, guint count)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&uses->lock);
    for (guint i = 0; i < count; i++)
        drop_use(uses, g_queue_pop_head(&uses->ended));
}
