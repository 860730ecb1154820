#include "observe/volume.h"

#include <string.h>

#include "base/fd.h"

#define STALL_US (4 * G_TIME_SPAN_SECOND)

/* A stored key is the used part of a FolderKey: a length, then that many bytes. */
static gsize key_size(const guint8 *key)
{
    return 1 + (gsize)key[0];
}

static guint hash_key(gconstpointer data)
{
    const guint8 *key = data;
    guint hash = 2166136261U; /* FNV-1a */
    for (gsize i = 0; i < key_size(key); i++)
        hash = (hash ^ key[i]) * 16777619U;
    return hash;
}

static gboolean is_same_key(gconstpointer first, gconstpointer second)
{
    return key_size(first) == key_size(second) && memcmp(first, second, key_size(first)) == 0;
}

Volume *volume_new(guint64 mount_device, guint64 device)
{
    Volume *volume = g_atomic_rc_box_new0(Volume);
    volume->mount_device = mount_device;
    volume->device = device;
    volume->queue = -1;
    volume->marked = g_hash_table_new(hash_key, is_same_key);
    volume->unwatched = g_hash_table_new(NULL, NULL);
    g_cond_init(&volume->has_work);
    return volume;
}

Volume *volume_ref(Volume *volume)
{
    return g_atomic_rc_box_acquire(volume);
}

static void volume_clear(gpointer data)
{
    Volume *volume = data;
    g_hash_table_unref(volume->marked);
    g_hash_table_unref(volume->unwatched);
    g_cond_clear(&volume->has_work);
}

void volume_unref(Volume *volume)
{
    g_atomic_rc_box_release_full(volume, volume_clear);
}

void volume_retire(Volume *volume)
{
    volume->is_retired = TRUE;
    g_queue_clear_full(&volume->waiting, (GDestroyNotify)folder_unref);
    g_queue_clear_full(&volume->unmarking, g_free);
    fd_clear(&volume->queue);
    g_cond_signal(&volume->has_work);
}

static void drop_key(Folder *folder)
{
    if (folder->key != NULL)
        g_hash_table_remove(folder->volume->marked, folder->key);
    g_clear_pointer(&folder->key, g_free);
    folder->is_listed = FALSE;
}

void volume_adopt(Volume *volume, Folder *folder)
{
    if (folder->volume == volume)
        return;
    if (folder->volume != NULL) {
        drop_key(folder);
        g_hash_table_remove(folder->volume->unwatched, folder);
        folder->volume->folder_count--;
    }
    folder->volume = volume;
    folder->is_queued = FALSE;
    if (volume != NULL)
        volume->folder_count++;
}

static gboolean is_busy(const Volume *volume)
{
    return volume->is_working || volume->waiting.length > 0 || volume->unmarking.length > 0;
}

static void announce_work(Volume *volume)
{
    if (!is_busy(volume))
        volume->progress_us = g_get_monotonic_time();
    g_cond_signal(&volume->has_work);
}

void volume_enqueue(Folder *folder)
{
    Volume *volume = folder->volume;
    if (volume == NULL || folder->is_queued)
        return;
    announce_work(volume);
    folder->is_queued = TRUE;
    g_queue_push_tail(&volume->waiting, folder_ref(folder));
}

void volume_enqueue_unmarking(const Folder *folder)
{
    announce_work(folder->volume);
    g_queue_push_tail(&folder->volume->unmarking, folder_dup_path(folder));
}

Folder *volume_dequeue(Volume *volume)
{
    for (Folder *folder; (folder = g_queue_pop_head(&volume->waiting)) != NULL;) {
        if (folder->volume == volume && folder->is_queued) {
            folder->is_queued = FALSE;
            return folder;
        }
        folder_unref(folder);
    }
    return NULL;
}

gboolean volume_set_mark(Folder *folder, const FolderKey *key)
{
    Folder *holder = volume_find(folder->volume, key);
    if (holder == folder)
        return FALSE;
    if (holder != NULL)
        drop_key(holder);
    drop_key(folder);
    folder->key = g_memdup2(key, key_size(&key->length));
    g_hash_table_insert(folder->volume->marked, folder->key, folder);
    return TRUE;
}

void volume_unmark(Folder *folder)
{
    if (folder->key == NULL)
        return;
    Volume *volume = folder->volume;
    if (volume->backend->unmark_key != NULL) {
        volume->unmarkings++;
        FolderKey key;
        memcpy(&key, folder->key, key_size(folder->key));
        volume->backend->unmark_key(volume->queue, &key);
    }
    drop_key(folder);
}

Folder *volume_find(const Volume *volume, const FolderKey *key)
{
    return g_hash_table_lookup(volume->marked, key);
}

gboolean volume_is_advancing(const Volume *volume)
{
    return is_busy(volume) && g_get_monotonic_time() - volume->progress_us < STALL_US;
}
