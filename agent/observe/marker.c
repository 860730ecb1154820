#include "observe/marker.h"

#include <dirent.h>
#include <errno.h>
#include <linux/openat2.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/fd.h"

#define LISTING_BYTES (32 * 1024)

typedef struct {
    Coverage *coverage;
    Volume *volume;
    const Backend *backend;
    int queue;
} Marker;

/* What one look at a directory starts from and finds. It is filled in without the lock. */
typedef struct {
    char *path;
    guint renames;
    guint unmarkings;
    gboolean may_be_remounted;
    guint64 device; /* expected, or 0 */

    int directory;
    guint64 found_device;
    FolderKey key;
    gboolean lost_mark;
    guint entries;
    GPtrArray *subfolders;
} Visit;

static int open_directory(const char *path)
{
    struct open_how how = {
        .flags = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC,
        .resolve = RESOLVE_NO_SYMLINKS,
    };
    int directory = (int)syscall(SYS_openat2, AT_FDCWD, path, &how, sizeof how);
    if (directory < 0 && (errno == ENOSYS || errno == EPERM)) /* old kernel, or a sandbox */
        directory = open(path, (int)how.flags);
    return directory;
}

/* Returns 0 or an errno. On another device than expected it stops short of the mark. */
static int open_and_mark(const Marker *marker, Visit *visit)
{
    struct stat status;
    visit->directory = open_directory(visit->path);
    if (visit->directory < 0 || fstat(visit->directory, &status) != 0)
        return errno;
    visit->found_device = status.st_dev;
    if (visit->device != 0 && visit->device != status.st_dev)
        return 0;
    /* A new mount can have the device, the mount id and the handles of the one before it. */
    visit->lost_mark = visit->may_be_remounted && marker->backend->is_marked != NULL &&
                       !marker->backend->is_marked(marker->queue, visit->directory);
    return marker->backend->mark(marker->queue, visit->directory, &visit->key);
}

static gboolean is_directory(int parent, const struct dirent64 *entry)
{
    struct stat status;
    if (entry->d_type != DT_UNKNOWN)
        return entry->d_type == DT_DIR;
    return fstatat(parent, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISDIR(status.st_mode);
}

static int list(Visit *visit)
{
    _Alignas(struct dirent64) char buffer[LISTING_BYTES];
    for (;;) {
        gssize length = getdents64(visit->directory, buffer, sizeof buffer);
        if (length <= 0)
            return length == 0 ? 0 : errno;
        for (gssize offset = 0; offset < length;) {
            const struct dirent64 *entry = (const void *)(buffer + offset);
            offset += entry->d_reclen;
            if (g_str_equal(entry->d_name, ".") || g_str_equal(entry->d_name, ".."))
                continue;
            visit->entries++;
            if (is_directory(visit->directory, entry))
                g_ptr_array_add(visit->subfolders, g_strdup(entry->d_name));
        }
    }
}

static void report_mismatch(const Marker *marker, Folder *folder, const Visit *visit,
                            guint64 device)
{
    Mismatch *mismatch = g_new(Mismatch, 1);
    *mismatch = (Mismatch){
        .folder = folder_ref(folder),
        .device = device,
        .visit = folder->visits,
        .renames = visit->renames,
    };
    g_queue_push_tail(&marker->coverage->mismatches, mismatch);
    coverage_wake_reader(marker->coverage);
}

static void record_unwatched(const Marker *marker, Folder *folder, int error)
{
    g_hash_table_insert(marker->volume->unwatched, folder, GINT_TO_POINTER(error));
    marker->volume->is_full |= error == ENOSPC;
    if (error != EACCES && error != EPERM && error != ENAMETOOLONG)
        coverage_plan_retry(marker->coverage);
}

static void record_failure(const Marker *marker, Folder *folder, const Visit *visit, int error)
{
    gboolean is_refusal = error == ENODEV || error == EOPNOTSUPP || error == EXDEV ||
                          error == EINVAL || error == EOVERFLOW || error == ENOSYS;
    if (error == ENOENT || error == ENOTDIR || error == ELOOP) {
        report_mismatch(marker, folder, visit, 0);
    } else if (is_refusal && visit->found_device != 0 && marker->backend == &backend_fanotify) {
        marker->volume->was_refused = TRUE;
        volume_enqueue(folder);
        coverage_wake_reader(marker->coverage);
    } else {
        record_unwatched(marker, folder, error);
    }
}

/* Returns whether the directory needs listing. */
static gboolean record_mark(const Marker *marker, Folder *folder, const Visit *visit)
{
    Volume *volume = marker->volume;
    if (volume->device == 0)
        volume->device = visit->found_device;
    if (volume->device != visit->found_device) {
        report_mismatch(marker, folder, visit, visit->found_device);
        return FALSE;
    }
    /* The reader may just have dropped this very mark, under the directory's former path. */
    if (volume->unmarkings != visit->unmarkings)
        volume_enqueue(folder);
    gboolean had_failed = g_hash_table_remove(volume->unwatched, folder);
    gboolean is_new = volume_set_mark(folder, &visit->key);
    /* Whatever is known below a directory that was not marked may be out of date. */
    folder->wants_rescan |= is_new || visit->lost_mark;
    return had_failed || folder->wants_rescan;
}

static void record_listing(const Marker *marker, Folder *folder, const Visit *visit,
                           gboolean rescan)
{
    folder->entries = visit->entries;
    folder->is_listed = TRUE;
    for (guint i = 0; i < visit->subfolders->len; i++)
        coverage_add_child(marker->coverage, folder, visit->subfolders->pdata[i], rescan);
    /* Known ones that were not listed are found missing in their turn. */
    for (Folder *child = folder->first_child; child != NULL; child = child->next)
        volume_enqueue(child);
}

/* The directory is marked before it is listed, so no new subdirectory escapes both. */
static void examine(const Marker *marker, Folder *folder, Visit *visit)
{
    GMutex *lock = &marker->coverage->lock;
    g_mutex_unlock(lock);
    int error = open_and_mark(marker, visit);
    g_mutex_lock(lock);
    folder->visited_round = marker->coverage->round;
    if (folder->volume != marker->volume)
        return;
    if (error != 0) {
        record_failure(marker, folder, visit, error);
        return;
    }
    if (!record_mark(marker, folder, visit))
        return;

    gboolean rescan = folder->wants_rescan;
    folder->wants_rescan = FALSE;
    g_mutex_unlock(lock);
    error = list(visit);
    g_mutex_lock(lock);
    folder->visited_round = marker->coverage->round;
    if (folder->volume != marker->volume)
        return;
    if (error != 0)
        record_failure(marker, folder, visit, error);
    else
        record_listing(marker, folder, visit, rescan);
}

static void visit_folder(const Marker *marker, Folder *folder)
{
    Coverage *coverage = marker->coverage;
    const Volume *volume = marker->volume;
    if (folder->key == NULL && g_hash_table_size(volume->marked) >= volume->mark_limit) {
        record_unwatched(marker, folder, ENOSPC);
        return;
    }
    g_autofree char *path = folder_dup_path(folder);
    g_autoptr(GPtrArray) subfolders = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(OwnUse) use = own_use_begin(coverage->own_uses, path, OWN_USE_READ);
    Visit visit = {
        .path = path,
        .renames = coverage->renames,
        .unmarkings = volume->unmarkings,
        .may_be_remounted = folder->is_anchor && folder->key != NULL,
        .device = volume->device,
        .subfolders = subfolders,
    };
    folder->visits++;
    folder->visited_round = coverage->round;
    examine(marker, folder, &visit);
    g_mutex_unlock(&coverage->lock);
    fd_clear(&visit.directory);
    g_mutex_lock(&coverage->lock);
}

static void unmark_next(const Marker *marker)
{
    g_autofree char *path = g_queue_pop_head(&marker->volume->unmarking);
    g_mutex_unlock(&marker->coverage->lock);
    int directory = open_directory(path);
    if (directory >= 0)
        marker->backend->unmark(marker->queue, directory);
    fd_clear(&directory);
    g_mutex_lock(&marker->coverage->lock);
}

/* Unmarking comes first, so that it cannot undo the marks of a root that was added again. */
static gboolean work(const Marker *marker)
{
    Volume *volume = marker->volume;
    if (volume->was_refused && marker->backend == &backend_fanotify)
        return FALSE;
    if (volume->unmarking.length > 0) {
        unmark_next(marker);
        return TRUE;
    }
    Folder *folder = volume_dequeue(volume);
    if (folder == NULL)
        return FALSE;
    visit_folder(marker, folder);
    folder_unref(folder);
    return TRUE;
}

static gpointer run(gpointer data)
{
    g_autofree Marker *marker = data;
    Coverage *coverage = marker->coverage;
    Volume *volume = marker->volume;
    fd_isolate_thread(&marker->queue, 1);

    g_mutex_lock(&coverage->lock);
    while (!volume->is_retired) {
        volume->is_working = TRUE;
        gboolean has_worked = work(marker);
        volume->is_working = FALSE;
        volume->progress_us = g_get_monotonic_time();
        if (!has_worked) {
            g_cond_broadcast(&coverage->changed);
            g_cond_wait(&volume->has_work, &coverage->lock);
        }
    }
    coverage->markers--;
    g_cond_broadcast(&coverage->changed);
    g_mutex_unlock(&coverage->lock);
    volume_unref(volume);
    coverage_unref(coverage);
    return NULL;
}

gboolean marker_start(Coverage *coverage, Volume *volume)
{
    Marker *marker = g_new(Marker, 1);
    *marker = (Marker){coverage_ref(coverage), volume_ref(volume), volume->backend, volume->queue};
    g_autoptr(GThread) thread = g_thread_try_new("marker", run, marker, NULL);
    if (thread == NULL) {
        volume_unref(volume);
        coverage_unref(coverage);
        g_free(marker);
        return FALSE;
    }
    volume->has_marker = TRUE;
    coverage->markers++;
    return TRUE;
}
