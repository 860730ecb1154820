#include "hoard/pull/scan.h"

#include "base/task-group.h"
#include "hoard/index/transaction.h"
#include "hoard/pull/merge.h"

/* Enough to hide the round trips of a distant server. */
#define SCAN_THREADS 8

struct Scanner {
    Remote *remote;
    GMutex lock;
    GCond turn;
    gboolean is_busy;
    gint64 last_end; /* of a complete scan; 0 before the first */
    GTimeSpan last_duration;
};

typedef struct {
    Remote *remote;
    const Progress *progress;
    gboolean is_trusting;
    int entries;   /* atomic */
    int has_ended; /* atomic; whoever sets it sets the result */
    Result result;
} Walk;

Scanner *scanner_new(Remote *remote)
{
    Scanner *scanner = g_new0(Scanner, 1);
    scanner->remote = remote;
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

static gboolean ends_the_scan(Result result)
{
    return result_is_interruption(result) || result.side == SIDE_LOCAL;
}

static void visit(TaskGroup *group, gpointer folder, gpointer data)
{
    Walk *walk = data;
    if (g_atomic_int_get(&walk->has_ended))
        return;
    g_autoptr(GArray) subfolders = g_array_new(FALSE, FALSE, sizeof(gint64));
    Waiter waiter = {.cancellable = progress_cancellable(walk->progress)};
    Refresh refresh = {&waiter, walk->is_trusting, subfolders};
    Result result = progress_is_cancelled(walk->progress)
                        ? RESULT_CANCELLED
                        : merge_folder(walk->remote, KEY_ID(folder), &refresh);
    if (ends_the_scan(result) && !g_atomic_int_exchange(&walk->has_ended, TRUE))
        walk->result = result;
    for (guint i = 0; i < subfolders->len; i++)
        task_group_add(group, ID_KEY(g_array_index(subfolders, gint64, i)));
    guint before = g_atomic_int_add(&walk->entries, (int)refresh.entry_count);
    progress_report(walk->progress, "indexing", before + refresh.entry_count, 0);
}

static Result walk_below(Remote *remote, gint64 folder, gboolean is_trusting,
                         const Progress *progress)
{
    Walk walk = {remote, progress, is_trusting};
    TaskGroup *group = task_group_new(SCAN_THREADS, visit, &walk);
    task_group_add(group, ID_KEY(folder));
    task_group_finish(group);
    return walk.result;
}

Result scan_below(Remote *remote, gint64 folder)
{
    return walk_below(remote, folder, FALSE, NULL);
}

static Result take_turn(Scanner *scanner, const Progress *progress)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scanner->lock);
    while (scanner->is_busy) {
        if (progress_is_cancelled(progress))
            return RESULT_CANCELLED;
        g_cond_wait_until(&scanner->turn, &scanner->lock,
                          g_get_monotonic_time() + G_TIME_SPAN_SECOND / 10);
    }
    scanner->is_busy = TRUE;
    return RESULT_OK;
}

Result scanner_run(Scanner *scanner, gboolean is_trusting, const Progress *progress)
{
    Remote *remote = scanner->remote;
    RETURN_UNLESS_OK(take_turn(scanner, progress));
    gint64 start = g_get_monotonic_time();
    Result result = walk_below(remote, remote->location->root, is_trusting, progress);

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scanner->lock);
    if (result_is_ok(result)) {
        scanner->last_end = g_get_monotonic_time();
        scanner->last_duration = scanner->last_end - start;
    }
    scanner->is_busy = FALSE;
    g_cond_signal(&scanner->turn);
    return result;
}

Result scan_path(Remote *remote, const char *path, gboolean recursive, const Progress *progress)
{
    Hoard *hoard = remote->location->hoard;
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    Waiter waiter = {.is_person = TRUE};
    Node node = {.id = remote->location->root, .facts.mode = S_IFDIR};
    for (char **name = names; *name != NULL; name++) {
        Result result = merge_folder(remote, node.id, &(Refresh){&waiter});
        if (ends_the_scan(result))
            return result;
        g_auto(Transaction) transaction = transaction_begin(hoard);
        if (!node_load_at(hoard, node.id, *name, &node) || !S_ISDIR(node.facts.mode))
            return transaction_commit(&transaction);
    }
    return recursive ? walk_below(remote, node.id, FALSE, progress) : RESULT_OK;
}

gboolean scanner_is_affordable(Scanner *scanner, int rarity, GTimeSpan least_pause)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&scanner->lock);
    GTimeSpan pause = g_get_monotonic_time() - scanner->last_end;
    return !scanner->is_busy &&
           (scanner->last_end == 0 || pause >= MAX(least_pause, rarity * scanner->last_duration));
}
