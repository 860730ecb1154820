#include "hoard/pull/follower.h"

#include "base/log.h"
#include "base/routine.h"
#include "base/task-group.h"
#include "hoard/index/transaction.h"
#include "hoard/pull/fetch.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/merge.h"
#include "hoard/pull/scan.h"

/* So that one waking serves many second listings. */
#define LISTING_SLACK G_TIME_SPAN_SECOND

struct Follower {
    Remote *remote;
    Hoard *hoard;
    Routine *routine;

    /* Under the hoard's lock. */
    GArray *new_folders;         /* ids */
    GHashTable *second_listings; /* folder id → when it is due */
};

/* One that no scan has listed meanwhile, or 0. */
static gint64 take_new_folder(Follower *follower)
{
    GArray *folders = follower->new_folders;
    gint64 id = 0;
    g_auto(Transaction) transaction = transaction_begin(follower->hoard);
    for (Node node; id == 0 && folders->len > 0; g_array_set_size(folders, folders->len - 1)) {
        if (node_load(follower->hoard, g_array_index(folders, gint64, folders->len - 1), &node) &&
            !(node.flags & NODE_LISTED))
            id = node.id;
    }
    return log_failure("finding new folders", transaction_commit(&transaction)) ? id : 0;
}

static GArray *take_due_listings(Follower *follower)
{
    GArray *folders = g_array_new(FALSE, FALSE, sizeof(gint64));
    GHashTableIter listings;
    gpointer key = NULL;
    gpointer due = NULL;
    g_auto(Transaction) transaction = transaction_begin(follower->hoard);
    g_hash_table_iter_init(&listings, follower->second_listings);
    while (g_hash_table_iter_next(&listings, &key, &due)) {
        gint64 folder = KEY_ID(key);
        GTimeSpan left = *(gint64 *)due - g_get_monotonic_time();
        if (left > 0) {
            routine_run_within(follower->routine, left + LISTING_SLACK);
        } else {
            g_array_append_val(folders, folder);
            g_hash_table_iter_remove(&listings);
        }
    }
    return folders;
}

static void list_again(TaskGroup *group, gpointer folder, gpointer remote)
{
    log_local_failure("listing a folder", merge_folder(remote, KEY_ID(folder), &(Refresh){0}));
}

static void run_in_background(gpointer data)
{
    Follower *follower = data;
    Remote *remote = follower->remote;
    gboolean is_spared = hoard_spares_sources(follower->hoard);
    for (gint64 folder = 0; (folder = take_new_folder(follower)) != 0;) {
        if (!is_spared)
            log_failure("listing a new folder", scan_below(remote, folder));
    }
    if (is_spared || !remote_is_connected(remote))
        return;
    g_autoptr(GArray) folders = take_due_listings(follower);
    task_group_run_ids(FETCH_THREADS, list_again, remote, folders);
    log_failure("following the source", follow_all(remote));
}

Follower *follower_new(Remote *remote)
{
    Follower *follower = g_new0(Follower, 1);
    follower->remote = remote;
    follower->hoard = remote->location->hoard;
    follower->new_folders = g_array_new(FALSE, FALSE, sizeof(gint64));
    follower->second_listings = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    follower->routine = routine_new("follower", run_in_background, follower);
    return follower;
}

void follower_stop(Follower *follower)
{
    routine_stop(follower->routine);
}

void follower_free(Follower *follower)
{
    routine_free(follower->routine);
    g_array_unref(follower->new_folders);
    g_hash_table_unref(follower->second_listings);
    g_free(follower);
}

void follower_wake(Follower *follower)
{
    routine_run_within(follower->routine, 0);
}

void follower_note_folder(Follower *follower, gint64 folder)
{
    hoard_assert_locked(follower->hoard);
    g_array_append_val(follower->new_folders, folder);
    routine_run_within(follower->routine, G_TIME_SPAN_SECOND);
}

void follower_note_download(Follower *follower, gint64 folder)
{
    hoard_assert_locked(follower->hoard);
    GTimeSpan cache_time = source_get_profile(follower->remote->source).cache_time;
    if (cache_time == 0)
        return;
    gint64 due = g_get_monotonic_time() + cache_time;
    g_hash_table_insert(follower->second_listings, ID_KEY(folder), g_memdup2(&due, sizeof due));
    routine_run_within(follower->routine, cache_time + LISTING_SLACK);
}
