#include "observe/maintenance.h"

#include <errno.h>

#include "base/fd.h"
#include "observe/marker.h"

#define RESCAN_INTERVAL_US (30 * G_TIME_SPAN_SECOND)
#define USUAL_QUEUE_CAPACITY 16384

gboolean maintenance_is_inotify_forced(void)
{
    return g_strcmp0(g_getenv("HOARDER_OBSERVER"), backend_inotify.name) == 0;
}

static const Backend *open_queue(const ObserverOptions *options, gboolean try_fanotify, int *queue)
{
    if (try_fanotify && !maintenance_is_inotify_forced()) {
        *queue = options->open_fanotify != NULL
                     ? options->open_fanotify(options->open_fanotify_data)
                     : backend_fanotify.open();
        if (*queue >= 0)
            return &backend_fanotify;
    }
    *queue = backend_inotify.open();
    return *queue >= 0 ? &backend_inotify : NULL;
}

const Backend *maintenance_probe_backend(const ObserverOptions *options)
{
    auto_fd queue = -1;
    return open_queue(options, TRUE, &queue);
}

static guint choose_mark_limit(const Backend *backend, const ObserverOptions *options)
{
    if (options->mark_limit != 0)
        return options->mark_limit;
    /* Editors and file managers stop working when the user's inotify watches run out. */
    if (backend == &backend_inotify)
        return backend_read_limit(backend, "max_user_watches", G_MAXUINT) / 4 * 3;
    return G_MAXUINT;
}

static void start(Coverage *coverage, Volume *volume, const ObserverOptions *options)
{
    if (volume->backend == NULL)
        volume->backend = open_queue(options, !volume->was_refused, &volume->queue);
    if (volume->backend != NULL) {
        volume->mark_limit = choose_mark_limit(volume->backend, options);
        volume->queue_capacity =
            backend_read_limit(volume->backend, "max_queued_events", USUAL_QUEUE_CAPACITY);
        if (marker_start(coverage, volume))
            return;
    }
    for (Folder *folder; (folder = volume_dequeue(volume)) != NULL; folder_unref(folder))
        g_hash_table_insert(volume->unwatched, folder, GINT_TO_POINTER(EMFILE));
    coverage_plan_retry(coverage);
}

/* Gives the folders to a new volume, which marks them afresh. The old one is left empty. */
static void replace(Coverage *coverage, Volume *old)
{
    Volume *volume = volume_new(old->mount_device, old->device);
    volume->was_refused = old->was_refused;
    g_ptr_array_add(coverage->volumes, volume);

    g_autoptr(GPtrArray) all = folder_collect(coverage->tree.top);
    for (guint i = 0; i < all->len; i++) {
        Folder *folder = all->pdata[i];
        if (folder->volume == old) {
            volume_adopt(volume, folder);
            volume_enqueue(folder);
        }
    }
}

/* Closing the group is the only way to free the marks of directories that have no known path. */
static gboolean needs_replacing(const Volume *volume)
{
    guint marks = g_hash_table_size(volume->marked);
    return (volume->was_refused && volume->backend == &backend_fanotify) ||
           (volume->is_full && volume->stray_marks > marks / 10);
}

static void rescan(Coverage *coverage, Volume *volume)
{
    g_autoptr(GPtrArray) all = folder_collect(coverage->tree.top);
    for (guint i = 0; i < all->len; i++) {
        Folder *folder = all->pdata[i];
        if (folder->volume == volume && (folder->is_anchor || folder->parent->volume != volume)) {
            folder->wants_rescan = TRUE;
            volume_enqueue(folder);
        }
    }
    volume->has_overflowed = FALSE;
    volume->next_rescan_us = g_get_monotonic_time() + RESCAN_INTERVAL_US;
}

static void retry_folder(gpointer folder, gpointer error, gpointer unused)
{
    volume_enqueue(folder);
}

static void retry(Coverage *coverage)
{
    coverage->retry_us = 0;
    coverage->retried_us = g_get_monotonic_time();
    for (guint i = 0; i < coverage->anchors->len; i++) {
        Folder *anchor = coverage->anchors->pdata[i];
        if (anchor->key == NULL)
            volume_enqueue(anchor);
    }
    for (guint i = 0; i < coverage->volumes->len; i++) {
        Volume *volume = coverage->volumes->pdata[i];
        volume->is_full = FALSE;
        g_hash_table_foreach(volume->unwatched, retry_folder, NULL);
    }
}

gint64 maintenance_run(Coverage *coverage, const ObserverOptions *options)
{
    gint64 now_us = g_get_monotonic_time();
    gint64 next_us = G_MAXINT64;
    if (coverage->retry_us != 0 && coverage->retry_us <= now_us)
        retry(coverage);

    for (guint i = 0; i < coverage->volumes->len;) {
        Volume *volume = coverage->volumes->pdata[i];
        if (needs_replacing(volume))
            replace(coverage, volume);
        if (volume->folder_count == 0) {
            volume_retire(volume);
            g_ptr_array_remove_index(coverage->volumes, i);
            continue;
        }
        if (volume->has_overflowed && volume->next_rescan_us <= now_us)
            rescan(coverage, volume);
        if (volume->has_overflowed)
            next_us = MIN(next_us, volume->next_rescan_us);
        if (!volume->has_marker && volume->waiting.length > 0)
            start(coverage, volume, options);
        i++;
    }
    return coverage->retry_us != 0 ? MIN(next_us, coverage->retry_us) : next_us;
}
