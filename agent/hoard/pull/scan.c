#include "hoard/pull/scan.h"

#include <errno.h>

#include "base/task-group.h"
#include "hoard/pull/merge.h"

/* Enough to hide the round trips of a distant server. */
#define SCAN_THREADS 8

struct Scanner {
    GMutex lock;
    GCond turn;
    gboolean is_busy;
    gint64 last_end; /* of a complete scan; 0 before the first */
    GTimeSpan last_duration;
};

typedef struct {
    Location *location;
    const Progress *progress;
    gboolean is_trusting;
    int error;   /* atomic */
    int entries; /* atomic */
} Walk;

Scanner *scanner_new(void)
{
    Scanner *scanner = g_new0(Scanner, 1);
    g_mutex_init(&scanner->lock);
    g_cond_init(&scanner->turn);
    return scanner;
}

void scanner_free(Scanner *scanner)
{
    g_mutex_clear(&scanner->lock);
    g_cond_clear(&scanner->turn);
    g_free(scanner);
}

static gboolean ends_the_scan(int error)
{
    return error == ENETDOWN || error == ECANCELED || error == ENOSPC;
}

static void visit(TaskGroup *group, gpointer folder, gpointer data)
{
    Walk *walk = data;
    Waiter waiter = {.cancellable = progress_cancellable(walk->progress)};
    if (g_cancellable_is_cancelled(waiter.cancellable))
        g_atomic_int_set(&walk->error, ECANCELED);
    if (g_atomic_int_get(&walk->error) != 0)
        return;

    g_autoptr(GArray) subfolders = g_array_new(FALSE, FALSE, sizeof(gint64));
    Refresh refresh = {&waiter, walk->is_trusting, subfolders};
    int error = index_refresh_folder(walk->location, KEY_ID(folder), &refresh);
    if (ends_the_scan(error))
        g_atomic_int_set(&walk->error, error);
    for (guint i = 0; i < subfolders->len; i++)
        task_group_add(group, ID_KEY(g_array_index(subfolders, gint64, i)));
    guint before = g_atomic_int_add(&walk->entries, (int)refresh.entry_count);
    progress_report(walk->progress, "indexing", before + refresh.entry_count, 0);
}

static int walk_below(Location *location, gint64 folder, gboolean is_trusting,
                      const Progress *progress)
{
    Walk walk = {location, progress, is_trusting};
    TaskGroup *group = task_group_new(SCAN_THREADS, visit, &walk);
    task_group_add(group, ID_KEY(folder));
    task_group_finish(group);
    return walk.error;
}

int scan_below(Location *location, gint64 folder)
{
    return walk_below(location, folder, FALSE, NULL);
}

static gboolean take_turn(Scanner *scanner, GCancellable *cancellable)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scanner->lock);
    while (scanner->is_busy) {
        if (g_cancellable_is_cancelled(cancellable))
            return FALSE;
        g_cond_wait_until(&scanner->turn, &scanner->lock,
                          g_get_monotonic_time() + G_TIME_SPAN_SECOND / 10);
    }
    scanner->is_busy = TRUE;
    return TRUE;
}

int scan_location(Location *location, gboolean is_trusting, const Progress *progress)
{
    Scanner *scanner = location->scanner;
    if (!take_turn(scanner, progress_cancellable(progress)))
        return ECANCELED;
    gint64 start = g_get_monotonic_time();
    int error = walk_below(location, location->root, is_trusting, progress);

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scanner->lock);
    if (error == 0) {
        scanner->last_end = g_get_monotonic_time();
        scanner->last_duration = scanner->last_end - start;
    }
    scanner->is_busy = FALSE;
    g_cond_signal(&scanner->turn);
    return error;
}

int scan_path(Location *location, const char *path, gboolean recursive, const Progress *progress)
{
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    Waiter waiter = {.is_person = TRUE};
    Node node = {.id = location->root, .facts.mode = S_IFDIR};
    for (char **name = names; *name != NULL; name++) {
        int error = index_refresh_folder(location, node.id, &(Refresh){&waiter});
        if (ends_the_scan(error))
            return error;
        hoard_begin(location->hoard);
        gboolean is_found = node_load_at(location->hoard, node.id, *name, &node);
        error = hoard_commit(location->hoard, 0);
        if (error != 0 || !is_found || !S_ISDIR(node.facts.mode))
            return error;
    }
    return recursive ? walk_below(location, node.id, FALSE, progress) : 0;
}

gboolean scan_is_affordable(Location *location, int rarity, GTimeSpan least_pause)
{
    Scanner *scanner = location->scanner;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scanner->lock);
    GTimeSpan pause = g_get_monotonic_time() - scanner->last_end;
    return !scanner->is_busy &&
           (scanner->last_end == 0 || pause >= MAX(least_pause, rarity * scanner->last_duration));
}
