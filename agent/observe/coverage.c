#include "observe/coverage.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/dirs.h"
#include "base/mounts.h"
#include "base/path.h"

#define RECENT_ROUNDS 2
#define FIRST_RETRY_US G_TIME_SPAN_SECOND
#define LONGEST_RETRY_US (5 * G_TIME_SPAN_MINUTE)

/* Opening a directory on autofs would mount it again each time that it expires. */
static const char *const skipped_types[] = {
    VIEW_MOUNT_TYPE, "autofs", "proc", "sysfs", "devtmpfs", "devpts", "cgroup", "cgroup2", NULL,
};

/* The end of `path` need not exist yet. */
static char *resolve_symlinks(const char *path)
{
    g_autofree char *existing = g_canonicalize_filename(path, NULL);
    g_autofree char *whole = g_strdup(existing);
    for (;;) {
        g_autofree char *real = realpath(existing, NULL);
        if (real != NULL || g_str_equal(existing, "/"))
            return path_join(real != NULL ? real : "/", path_below(whole, existing));
        g_autofree char *missing = existing;
        existing = g_path_get_dirname(missing);
    }
}

Coverage *coverage_new(void)
{
    Coverage *coverage = g_atomic_rc_box_new0(Coverage);
    g_autofree char *data_folder = dirs_data_path("");
    g_mutex_init(&coverage->lock);
    g_cond_init(&coverage->changed);
    folder_tree_init(&coverage->tree);
    coverage->own_uses = own_uses_new();
    coverage->data_folder = resolve_symlinks(data_folder);
    coverage->roots = g_ptr_array_new_with_free_func(g_free);
    coverage->anchors = g_ptr_array_new_with_free_func((GDestroyNotify)folder_unref);
    coverage->mounts = g_ptr_array_new();
    coverage->volumes = g_ptr_array_new_with_free_func((GDestroyNotify)volume_unref);
    return coverage;
}

Coverage *coverage_ref(Coverage *coverage)
{
    return g_atomic_rc_box_acquire(coverage);
}

static void mismatch_free(gpointer data)
{
    Mismatch *mismatch = data;
    folder_unref(mismatch->folder);
    g_free(mismatch);
}

static void coverage_clear(gpointer data)
{
    Coverage *coverage = data;
    g_queue_clear_full(&coverage->mismatches, mismatch_free);
    g_ptr_array_unref(coverage->volumes);
    g_ptr_array_unref(coverage->mounts);
    g_ptr_array_unref(coverage->anchors);
    g_ptr_array_unref(coverage->roots);
    g_free(coverage->data_folder);
    own_uses_unref(coverage->own_uses);
    folder_tree_clear(&coverage->tree);
    g_cond_clear(&coverage->changed);
    g_mutex_clear(&coverage->lock);
}

void coverage_unref(Coverage *coverage)
{
    g_atomic_rc_box_release_full(coverage, coverage_clear);
}

void coverage_shut_down(Coverage *coverage)
{
    g_autoptr(GPtrArray) all = folder_collect(coverage->tree.top);
    for (guint i = 0; i < all->len; i++)
        volume_adopt(NULL, all->pdata[i]);
    for (guint i = 0; i < coverage->volumes->len; i++)
        volume_retire(coverage->volumes->pdata[i]);
}

void coverage_wake_reader(Coverage *coverage)
{
    if (coverage->reader != 0)
        tgkill(getpid(), coverage->reader, COVERAGE_WAKE_SIGNAL);
}

void coverage_add_child(Coverage *coverage, Folder *parent, const char *name, gboolean rescan)
{
    if (g_str_has_prefix(name, OWN_NAME_PREFIX))
        return;
    Folder *child = folder_ensure(&coverage->tree, parent, name);
    if (child->volume == NULL && !child->is_anchor)
        volume_adopt(parent->volume, child);
    child->wants_rescan |= rescan;
    volume_enqueue(child);
}

void coverage_notice(Coverage *coverage, const char *path)
{
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    Folder *folder = coverage->tree.top;
    for (char **name = names; *name != NULL; name++) {
        Folder *child = **name == '\0' ? folder : folder_find(&coverage->tree, folder, *name);
        if (child == NULL) {
            if (folder->key != NULL)
                coverage_add_child(coverage, folder, *name, FALSE);
            else
                volume_enqueue(folder);
            return;
        }
        folder = child;
    }
    volume_enqueue(folder);
}

static void release(Coverage *coverage, Folder *folder)
{
    volume_unmark(folder);
    if (folder->is_anchor)
        return;
    volume_adopt(NULL, folder);
    if (folder->first_child == NULL && folder->parent != NULL)
        folder_remove(&coverage->tree, folder);
}

/* Anchors stay, and are looked for again. */
void coverage_forget(Coverage *coverage, Folder *folder)
{
    g_autoptr(GPtrArray) all = folder_collect(folder);
    for (guint i = all->len; i-- > 0;) {
        Folder *each = all->pdata[i];
        if (each->is_anchor && each->key != NULL)
            volume_enqueue(each);
        release(coverage, each);
    }
}

static void abandon(Coverage *coverage, Folder *folder)
{
    g_autoptr(GPtrArray) all = folder_collect(folder);
    for (guint i = 0; i < all->len; i++) {
        const Folder *each = all->pdata[i];
        if (each->key != NULL && each->volume->backend->unmark_key == NULL)
            each->volume->stray_marks++;
    }
    coverage_forget(coverage, folder);
}

static gboolean holds_anchor(const Coverage *coverage, const Folder *folder)
{
    for (guint i = 0; i < coverage->anchors->len; i++) {
        if (folder_is_within(coverage->anchors->pdata[i], folder))
            return TRUE;
    }
    return FALSE;
}

/*
 * A marker that went by path while this rename was still unread may have met other directories.
 * Older marks are sound, so a large rename costs the server nothing.
 */
static void recheck_recent(const Coverage *coverage, Folder *folder)
{
    g_autoptr(GPtrArray) all = folder_collect(folder);
    for (guint i = 0; i < all->len; i++) {
        Folder *each = all->pdata[i];
        if (each->key == NULL || coverage->round - each->visited_round <= RECENT_ROUNDS)
            volume_enqueue(each);
    }
}

void coverage_move(Coverage *coverage, Folder *folder, Folder *parent, const char *name)
{
    /* A tree that is ahead of the events may have `parent` below `folder`, and then loses it. */
    g_autoptr(Folder) held = parent != NULL ? folder_ref(parent) : NULL;
    coverage->renames++;
    if (folder != NULL && holds_anchor(coverage, folder))
        coverage->needs_anchoring = TRUE;

    gboolean stays = parent != NULL && !g_str_has_prefix(name, OWN_NAME_PREFIX);
    if (folder != NULL && stays && !folder_is_within(parent, folder)) {
        Folder *replaced = folder_find(&coverage->tree, parent, name);
        if (replaced != NULL && !folder_is_within(folder, replaced))
            coverage_forget(coverage, replaced);
        if (folder_find(&coverage->tree, parent, name) == NULL) {
            recheck_recent(coverage, folder);
            folder_move(&coverage->tree, g_steal_pointer(&folder), parent, name);
        }
    }
    if (folder != NULL)
        abandon(coverage, folder);
    if (stays && held->volume != NULL)
        coverage_add_child(coverage, held, name, FALSE);
}

/* `device` is 0 where it is not known yet. */
static Volume *ensure_volume(Coverage *coverage, guint64 mount_device, guint64 device)
{
    for (guint i = 0; i < coverage->volumes->len; i++) {
        Volume *volume = coverage->volumes->pdata[i];
        if (volume->mount_device == mount_device && (device == 0 || volume->device == device))
            return volume;
    }
    Volume *volume = volume_new(mount_device, device);
    g_ptr_array_add(coverage->volumes, volume);
    return volume;
}

static void transfer(Coverage *coverage, Folder *folder, Volume *volume)
{
    if (folder->volume != volume && folder->volume != NULL) {
        volume_unmark(folder);
        for (Folder *child = folder->first_child, *next; child != NULL; child = next) {
            next = child->next;
            coverage_forget(coverage, child);
        }
    }
    volume_adopt(volume, folder);
    volume_enqueue(folder);
}

static gboolean is_below_a_root(const Coverage *coverage, const char *path)
{
    for (guint i = 0; i < coverage->roots->len; i++) {
        if (path_below(path, coverage->roots->pdata[i]) != NULL)
            return TRUE;
    }
    return FALSE;
}

/* The roots, and the places below them where the way of observing changes. */
static GPtrArray *list_anchor_paths(const Coverage *coverage)
{
    GPtrArray *paths = g_ptr_array_new();
    g_ptr_array_extend(paths, coverage->roots, NULL, NULL);
    if (is_below_a_root(coverage, coverage->data_folder))
        g_ptr_array_add(paths, coverage->data_folder);
    for (guint i = 0; i < coverage->mounts->len; i++) {
        const Mount *mount = coverage->mounts->pdata[i];
        if (is_below_a_root(coverage, mount->point))
            g_ptr_array_add(paths, mount->point);
    }
    return paths;
}

static void place_anchor(Coverage *coverage, Folder *folder)
{
    g_autofree char *path = folder_dup_path(folder);
    const Mount *mount = mounts_find(coverage->mounts, path);
    guint64 device = mount != NULL ? mount->device : 0;
    if (path_below(path, coverage->data_folder) != NULL ||
        (mount != NULL && g_strv_contains(skipped_types, mount->type)))
        transfer(coverage, folder, NULL);
    else if (folder->volume != NULL && folder->volume->mount_device == device)
        volume_enqueue(folder);
    else
        transfer(coverage, folder, ensure_volume(coverage, device, 0));
}

/* Lets go of `folder` and what is below it, as far as the anchors that remain. */
static void stop_observing(Coverage *coverage, Folder *folder)
{
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    g_ptr_array_add(all, folder);
    for (guint i = 0; i < all->len; i++) {
        const Folder *each = all->pdata[i];
        if (each->key != NULL && each->volume->backend->unmark != NULL)
            volume_enqueue_unmarking(each);
        for (Folder *child = each->first_child; child != NULL; child = child->next) {
            if (!child->is_anchor)
                g_ptr_array_add(all, child);
        }
    }
    for (guint i = all->len; i-- > 0;)
        release(coverage, all->pdata[i]);
}

/* A root that was removed, or a directory whose mount has gone. */
static void drop_anchor(Coverage *coverage, Folder *folder)
{
    const Folder *parent = folder->parent;
    g_autofree char *path = folder_dup_path(folder);
    if (parent != NULL && parent->volume != NULL && is_below_a_root(coverage, path))
        transfer(coverage, folder, parent->volume);
    else
        stop_observing(coverage, folder);
}

void coverage_anchor(Coverage *coverage)
{
    g_autoptr(GPtrArray) former = coverage->anchors;
    coverage->anchors = g_ptr_array_new_with_free_func((GDestroyNotify)folder_unref);
    coverage->needs_anchoring = FALSE;
    coverage->retry_delay_us = 0;
    g_ptr_array_unref(coverage->mounts);
    coverage->mounts = mounts_read();

    for (guint i = 0; i < former->len; i++)
        ((Folder *)former->pdata[i])->is_anchor = FALSE;
    g_autoptr(GPtrArray) paths = list_anchor_paths(coverage);
    for (guint i = 0; i < paths->len; i++) {
        Folder *folder = folder_ensure_path(&coverage->tree, paths->pdata[i]);
        if (!folder->is_anchor)
            g_ptr_array_add(coverage->anchors, folder_ref(folder));
        folder->is_anchor = TRUE;
    }
    for (guint i = 0; i < coverage->anchors->len; i++)
        place_anchor(coverage, coverage->anchors->pdata[i]);
    for (guint i = 0; i < former->len; i++) {
        Folder *folder = former->pdata[i];
        if (!folder->is_anchor)
            drop_anchor(coverage, folder);
    }
}

static void settle(Coverage *coverage, const Mismatch *mismatch)
{
    Folder *folder = mismatch->folder;
    if (folder->volume == NULL || folder->is_queued || folder->visits != mismatch->visit)
        return;
    if (mismatch->renames != coverage->renames) {
        volume_enqueue(folder);
    } else if (mismatch->device != 0) {
        transfer(coverage, folder,
                 ensure_volume(coverage, folder->volume->mount_device, mismatch->device));
    } else {
        if (folder->is_anchor)
            coverage_plan_retry(coverage);
        coverage_forget(coverage, folder);
    }
}

void coverage_settle_mismatch(Coverage *coverage)
{
    Mismatch *mismatch = g_queue_pop_head(&coverage->mismatches);
    settle(coverage, mismatch);
    mismatch_free(mismatch);
}

gboolean coverage_is_advancing(Coverage *coverage, const char *root)
{
    if (coverage->needs_anchoring || coverage->mismatches.length > 0)
        return TRUE;
    const Mount *own = mounts_find(coverage->mounts, root);
    for (guint i = 0; i < coverage->volumes->len; i++) {
        const Volume *volume = coverage->volumes->pdata[i];
        for (guint j = 0; j < coverage->mounts->len && volume_is_advancing(volume); j++) {
            const Mount *mount = coverage->mounts->pdata[j];
            if (mount->device == volume->mount_device &&
                (mount == own || path_below(mount->point, root) != NULL))
                return TRUE;
        }
    }
    return FALSE;
}

void coverage_plan_retry(Coverage *coverage)
{
    if (coverage->retry_us != 0)
        return;
    gint64 now_us = g_get_monotonic_time();
    if (now_us - coverage->retried_us > LONGEST_RETRY_US)
        coverage->retry_delay_us = 0;
    coverage->retry_delay_us =
        CLAMP(coverage->retry_delay_us * 2, FIRST_RETRY_US, LONGEST_RETRY_US);
    coverage->retry_us = now_us + coverage->retry_delay_us;
    coverage_wake_reader(coverage);
}
