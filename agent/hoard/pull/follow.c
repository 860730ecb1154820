#include "hoard/pull/follow.h"

#include <errno.h>

#include "base/routine.h"
#include "base/task-group.h"
#include "hoard/local/bundle.h"
#include "hoard/pull/fetch.h"
#include "hoard/pull/merge.h"
#include "hoard/pull/scan.h"
#include "source/reads.h"

#define LARGEST_BRIEF_BYTES ((gint64)1 << 20)

/* So that one waking serves many second looks. */
#define LOOKS_SLACK G_TIME_SPAN_SECOND

struct Follower {
    Location *location;
    Routine *routine;

    /* Under the hoard's lock. */
    GArray *new_folders;      /* ids */
    GHashTable *second_looks; /* folder id → when it is due */
};

/* Lets content decide whether a copy whose time was too fresh to tell is still current. */
static void recheck(TaskGroup *group, gpointer key, gpointer data)
{
    Location *location = data;
    Hoard *hoard = location->hoard;
    Node before;
    hoard_begin(hoard);
    gboolean is_due = node_load(hoard, KEY_ID(key), &before) && (before.flags & NODE_RECHECK) &&
                      before.newer_size == NODE_IS_CURRENT;
    g_autofree char *path = is_due ? node_source_path(hoard, &before) : NULL;
    if (hoard_commit(hoard, 0) != 0 || path == NULL)
        return;

    gboolean is_still_fresh = facts_are_too_fresh(&before.base);
    Facts facts;
    Digest digest;
    int error = source_examine(location->source, path, &facts, &digest);
    if (error == ENETDOWN || error == EAGAIN)
        return;
    Node node;
    hoard_begin(hoard);
    if (node_load(hoard, before.id, &node) && node.copy == COPY_HOARDED &&
        digest_equal(&node.digest, &before.digest)) {
        if (S_ISREG(facts.mode) && !digest_equal(&digest, &node.digest))
            node.newer_size = facts.size;
        else if (!is_still_fresh)
            node.flags &= ~NODE_RECHECK;
        node_save(hoard, &node);
    }
    hoard_commit(hoard, 0);
}

static void fetch(TaskGroup *group, gpointer id, gpointer location)
{
    fetch_file(location, KEY_ID(id), FETCH_IF_ROOM, NULL);
}

static void run_together(Location *location, TaskFunc func, const GArray *ids)
{
    if (ids->len == 0)
        return;
    TaskGroup *group = task_group_new(FETCH_THREADS, func, location);
    for (guint i = 0; i < ids->len; i++)
        task_group_add(group, ID_KEY(g_array_index(ids, gint64, i)));
    task_group_finish(group);
}

static GArray *list_outdated(Location *location, gint64 folder, NodeCopy copy)
{
    Hoard *hoard = location->hoard;
    hoard_begin(hoard);
    GArray *ids =
        hoard_collect_ids(db_query(hoard->db, "outdated", "iid", location->id, folder, copy));
    hoard_commit(hoard, 0);
    return ids;
}

/* The ids of the repositories in which one of `files` has a newer version. */
static GList *find_repositories(Hoard *hoard, const GArray *files)
{
    g_autoptr(GHashTable) repositories = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < files->len; i++) {
        Node node;
        hoard_begin(hoard);
        if (node_load(hoard, g_array_index(files, gint64, i), &node) &&
            node.newer_size != NODE_IS_CURRENT &&
            bundle_find_repository(hoard, node.place.parent, &node) &&
            !(node.flags & NODE_CHANGED_WITHIN))
            g_hash_table_add(repositories, ID_KEY(node.id));
        hoard_commit(hoard, 0);
    }
    return g_hash_table_get_keys(repositories);
}

static int fetch_new_files(Location *location, const GList *repositories)
{
    for (const GList *item = repositories; item != NULL; item = item->next) {
        int error = scan_below(location, KEY_ID(item->data));
        if (error != 0)
            return error;
    }
    g_autoptr(GArray) wanted = list_outdated(location, 0, COPY_NONE);
    run_together(location, fetch, wanted);
    return location_is_connected(location) ? 0 : ENETDOWN;
}

int follow_all(Location *location)
{
    g_autoptr(GArray) outdated = list_outdated(location, 0, COPY_HOARDED);
    run_together(location, recheck, outdated);
    /* A branch is of no use before its objects, and may move once more while they come. */
    g_autoptr(GList) repositories = find_repositories(location->hoard, outdated);
    int error = fetch_new_files(location, repositories);
    if (error != 0)
        return error;
    run_together(location, fetch, outdated);
    return fetch_new_files(location, repositories);
}

static gboolean is_brief(Hoard *hoard, gint64 id)
{
    Node node;
    hoard_begin(hoard);
    gboolean brief = node_load(hoard, id, &node) &&
                     MAX(node.newer_size, node.facts.size) <= LARGEST_BRIEF_BYTES &&
                     !bundle_find_repository(hoard, node.place.parent, &node);
    hoard_commit(hoard, 0);
    return brief;
}

void follow_briefly(Location *location, gint64 folder)
{
    /* New files first, since the changed ones may refer to them. */
    for (NodeCopy copy = COPY_NONE; copy <= COPY_HOARDED; copy++) {
        g_autoptr(GArray) ids = list_outdated(location, folder, copy);
        for (guint i = ids->len; i-- > 0;) {
            if (is_brief(location->hoard, g_array_index(ids, gint64, i)))
                continue;
            g_array_remove_index_fast(ids, i);
            follower_wake(location->follower);
        }
        run_together(location, recheck, ids);
        run_together(location, fetch, ids);
    }
}

/* One that no scan has listed meanwhile, or 0. */
static gint64 take_new_folder(Follower *follower)
{
    Hoard *hoard = follower->location->hoard;
    GArray *folders = follower->new_folders;
    gint64 id = 0;
    hoard_begin(hoard);
    for (Node node; id == 0 && folders->len > 0; g_array_set_size(folders, folders->len - 1)) {
        if (node_load(hoard, g_array_index(folders, gint64, folders->len - 1), &node) &&
            !(node.flags & NODE_LISTED))
            id = node.id;
    }
    hoard_commit(hoard, 0);
    return id;
}

static GArray *take_due_looks(Follower *follower)
{
    GArray *folders = g_array_new(FALSE, FALSE, sizeof(gint64));
    GHashTableIter looks;
    gpointer key = NULL;
    gpointer due = NULL;
    hoard_begin(follower->location->hoard);
    g_hash_table_iter_init(&looks, follower->second_looks);
    while (g_hash_table_iter_next(&looks, &key, &due)) {
        gint64 folder = KEY_ID(key);
        GTimeSpan left = *(gint64 *)due - g_get_monotonic_time();
        if (left > 0) {
            routine_run_within(follower->routine, left + LOOKS_SLACK);
        } else {
            g_array_append_val(folders, folder);
            g_hash_table_iter_remove(&looks);
        }
    }
    hoard_commit(follower->location->hoard, 0);
    return folders;
}

static void look_again(TaskGroup *group, gpointer folder, gpointer location)
{
    index_refresh_folder(location, KEY_ID(folder), &(Refresh){0});
}

static void run_in_background(gpointer data)
{
    Follower *follower = data;
    Location *location = follower->location;
    gboolean is_spared = hoard_spares_sources(location->hoard);
    for (gint64 folder = 0; (folder = take_new_folder(follower)) != 0;) {
        if (!is_spared)
            scan_below(location, folder);
    }
    if (is_spared || !location_is_connected(location))
        return;
    g_autoptr(GArray) folders = take_due_looks(follower);
    run_together(location, look_again, folders);
    follow_all(location);
}

Follower *follower_new(Location *location)
{
    Follower *follower = g_new0(Follower, 1);
    follower->location = location;
    follower->new_folders = g_array_new(FALSE, FALSE, sizeof(gint64));
    follower->second_looks = g_hash_table_new_full(NULL, NULL, NULL, g_free);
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
    g_hash_table_unref(follower->second_looks);
    g_free(follower);
}

void follower_wake(Follower *follower)
{
    routine_run_within(follower->routine, 0);
}

void follower_note_folder(Follower *follower, gint64 folder)
{
    g_array_append_val(follower->new_folders, folder);
    routine_run_within(follower->routine, G_TIME_SPAN_SECOND);
}

void follower_note_download(Follower *follower, gint64 folder)
{
    GTimeSpan memory = source_get_habits(follower->location->source).memory;
    if (memory == 0)
        return;
    gint64 due = g_get_monotonic_time() + memory;
    g_hash_table_insert(follower->second_looks, ID_KEY(folder), g_memdup2(&due, sizeof due));
    routine_run_within(follower->routine, memory + LOOKS_SLACK);
}
