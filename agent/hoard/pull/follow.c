#include "hoard/pull/follow.h"

#include "base/log.h"
#include "base/task-group.h"
#include "hoard/index/lookalikes.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/pull/fetch.h"
#include "hoard/pull/scan.h"
#include "source/calls/reads.h"

#define LARGEST_BRIEF_BYTES ((gint64)1 << 20)

/* Lets content decide whether a copy is still current, where size and time cannot tell. */
static Result recheck(Remote *remote, gint64 id)
{
    Hoard *hoard = remote->location->hoard;
    Node before;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_due = node_load(hoard, id, &before) && (before.flags & NODE_RECHECK) &&
                      before.newer_size == NODE_IS_CURRENT;
    g_autofree char *path = is_due ? node_source_path(hoard, &before) : NULL;
    RETURN_UNLESS_OK(
        transaction_end(&transaction, path != NULL ? RESULT_OK : RESULT_NOTHING_TO_DO));

    gboolean is_still_fresh = source_is_too_fresh(remote->source, &before.base);
    Facts facts;
    Digest digest;
    RETURN_UNLESS_OK(source_examine(remote->source, path, &facts, &digest));
    Node node;
    transaction = transaction_begin(hoard);
    if (node_load(hoard, id, &node) && node.copy == COPY_HOARDED &&
        digest_equal(&node.digest, &before.digest)) {
        if (S_ISREG(facts.mode) && !digest_equal(&digest, &node.digest))
            node.newer_size = facts.size;
        else if (!is_still_fresh)
            node.flags &= ~NODE_RECHECK;
        node_save(hoard, &node);
    }
    return transaction_commit(&transaction);
}

static void run_recheck(TaskGroup *group, gpointer id, gpointer remote)
{
    log_local_failure("rechecking a copy", recheck(remote, KEY_ID(id)));
}

static void run_fetch(TaskGroup *group, gpointer id, gpointer remote)
{
    Result result = fetch_file(remote, KEY_ID(id), FETCH_IF_ROOM, NULL);
    if (!result_is_disk_full(result))
        log_local_failure("updating a copy", result);
}

static void run_together(Remote *remote, TaskFunc func, const GArray *ids)
{
    task_group_run_ids(FETCH_THREADS, func, remote, ids);
}

static Result list_outdated(Remote *remote, gint64 folder, NodeCopy copy, GArray **ids)
{
    g_auto(Transaction) transaction = transaction_begin(remote->location->hoard);
    lookalikes_mark_new(remote->location);
    *ids = nodes_outdated(remote->location, folder, copy);
    return transaction_commit(&transaction);
}

/* Adds the ids of the repositories in which one of `files` has a newer version. */
static Result find_repositories(Hoard *hoard, const GArray *files, GHashTable *repositories)
{
    for (guint i = 0; i < files->len; i++) {
        Node node;
        g_auto(Transaction) transaction = transaction_begin(hoard);
        if (node_load(hoard, g_array_index(files, gint64, i), &node) &&
            node.newer_size != NODE_IS_CURRENT &&
            bundle_find_repository(hoard, node.place.parent, &node) &&
            !(node.flags & NODE_CHANGED_WITHIN))
            g_hash_table_add(repositories, ID_KEY(node.id));
        RETURN_UNLESS_OK(transaction_commit(&transaction));
    }
    return RESULT_OK;
}

static Result fetch_new_files(Remote *remote, GHashTable *repositories)
{
    g_autoptr(GList) ids = g_hash_table_get_keys(repositories);
    for (const GList *item = ids; item != NULL; item = item->next)
        RETURN_UNLESS_OK(scan_below(remote, KEY_ID(item->data)));
    g_autoptr(GArray) wanted = NULL;
    RETURN_UNLESS_OK(list_outdated(remote, 0, COPY_NONE, &wanted));
    run_together(remote, run_fetch, wanted);
    return remote_check_connected(remote);
}

Result follow_all(Remote *remote)
{
    g_autoptr(GArray) outdated = NULL;
    RETURN_UNLESS_OK(list_outdated(remote, 0, COPY_HOARDED, &outdated));
    run_together(remote, run_recheck, outdated);
    /* A branch is of no use before its objects, and may move once more while they come. */
    g_autoptr(GHashTable) repositories = g_hash_table_new(NULL, NULL);
    RETURN_UNLESS_OK(find_repositories(remote->location->hoard, outdated, repositories));
    RETURN_UNLESS_OK(fetch_new_files(remote, repositories));
    run_together(remote, run_fetch, outdated);
    return fetch_new_files(remote, repositories);
}

static gboolean is_brief(Hoard *hoard, gint64 id)
{
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return node_load(hoard, id, &node) &&
           MAX(node.newer_size, node.facts.size) <= LARGEST_BRIEF_BYTES &&
           !bundle_find_repository(hoard, node.place.parent, &node);
}

Result follow_briefly(Remote *remote, gint64 folder)
{
    Result result = RESULT_OK;
    /* New files first, since the changed ones may refer to them. */
    for (NodeCopy copy = COPY_NONE; copy <= COPY_HOARDED; copy++) {
        g_autoptr(GArray) ids = NULL;
        RETURN_UNLESS_OK(list_outdated(remote, folder, copy, &ids));
        for (guint i = ids->len; i-- > 0;) {
            if (is_brief(remote->location->hoard, g_array_index(ids, gint64, i)))
                continue;
            g_array_remove_index_fast(ids, i);
            result = RESULT_DEFERRED;
        }
        run_together(remote, run_recheck, ids);
        run_together(remote, run_fetch, ids);
    }
    return result;
}
