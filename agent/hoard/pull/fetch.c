#include "hoard/pull/fetch.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "base/log.h"
#include "hoard/index/lookalikes.h"
#include "hoard/index/pins.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/files.h"
#include "hoard/local/integrity.h"
#include "hoard/local/intent.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-files.h"
#include "hoard/local/outside-edits.h"
#include "hoard/local/space.h"
#include "hoard/pull/suspect-reads.h"
#include "source/calls/reads.h"

#define MOST_ATTEMPTS 4
#define TURN_STEP (20 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_AWAITED_CACHE (3 * G_TIME_SPAN_SECOND)

typedef struct {
    Remote *remote;
    Location *location;
    FetchNeed need;
    const Waiter *waiter;
    gint64 least_bytes; /* once the file has turned out larger than the index says */

    /* For one attempt. */
    Node node;
    char *path; /* set while its bytes are reserved */
    gint64 reserved_bytes;
    gboolean is_required;
    gint64 start;
    Facts facts;
    Digest digest;
} Download;

static gboolean is_for_person(const Download *download)
{
    return download->waiter != NULL && download->waiter->is_person;
}

/* Locked. */
static gboolean needs_download(Location *location, const Node *node)
{
    if (!S_ISREG(node->facts.mode) || !node_is_on_source(node) || node_is_deleted(node))
        return FALSE;
    const OpenFile *file = open_files_find(location->hoard, node->id);
    if (node->copy == COPY_NONE)
        return file == NULL || !file->is_dirty;
    return node->newer_size != NODE_IS_CURRENT && !journal_holds(location, node);
}

/* Makes sure that the budget holds `bytes` more, if need be at the cost of the outdated copy. */
static gboolean make_room(Download *download, gint64 bytes)
{
    Location *location = download->location;
    Hoard *hoard = location->hoard;
    Node *node = &download->node;
    download->is_required = download->need == FETCH_ANYWAY || pins_touch(location, node);
    if (download->is_required || hoard_used_bytes(hoard) + bytes <= hoard->budget)
        return TRUE;
    if (node->copy == COPY_HOARDED && !open_files_has(hoard, node->id))
        copies_discard(location, node);
    if (node->copy == COPY_NONE)
        node->newer_size = NODE_IS_CURRENT;
    node_save(hoard, node);
    return hoard_used_bytes(hoard) + bytes <= hoard->budget;
}

/* Locked. OUTCOME_WAITING while another download is at it. */
static Result begin(Download *download, gint64 id)
{
    Hoard *hoard = download->location->hoard;
    Node *node = &download->node;
    if (!node_load(hoard, id, node) || !needs_download(download->location, node))
        return RESULT_NOTHING_TO_DO;
    /* A person does not queue behind background work, which is slower to give up. */
    if (!is_for_person(download) && g_hash_table_contains(hoard->downloads, ID_KEY(id)))
        return RESULT_WAITING;

    gint64 bytes = node->newer_size != NODE_IS_CURRENT ? node->newer_size : node->base.size;
    bytes = MAX(bytes, download->least_bytes);
    if (!make_room(download, bytes))
        return RESULT_OVER_BUDGET;
    download->path = node_source_path(hoard, node);
    if (download->path == NULL)
        return result_from_source(ENOENT);
    download->reserved_bytes = bytes;
    hoard->reserved_bytes += bytes;
    g_hash_table_add(hoard->downloads, ID_KEY(id));
    return RESULT_OK;
}

/*
 * The name of a copy's successor reaches the disk before the commit that gives the copy up, or a
 * power cut could leave neither. A first copy needs no such order: it is fetched again.
 */
static Result name_successor(const Download *download, const char *partial, char **name)
{
    Node successor = download->node;
    if (successor.copy != COPY_HOARDED || digest_equal(&successor.digest, &download->digest))
        return RESULT_OK;
    successor.digest = download->digest;
    *name = local_copy_path(download->location, &successor);
    if (link(partial, *name) != 0 && errno != EEXIST)
        return result_from_local(errno);
    return local_sync_folder(download->location, COPIES_FOLDER);
}

/* Locked. */
static void remove_unless_installed(const Download *download, const char *name)
{
    Hoard *hoard = download->location->hoard;
    Node node;
    gboolean is_installed = node_load(hoard, download->node.id, &node) &&
                            node.copy == COPY_HOARDED &&
                            digest_equal(&node.digest, &download->digest);
    if (!is_installed && result_is_ok(transaction_check(hoard)))
        unlink(name);
}

/* Locked. The content is on the disk before it gets its name. */
static Result install(Download *download, const char *partial)
{
    Location *location = download->location;
    Hoard *hoard = location->hoard;
    const Facts *facts = &download->facts;
    Node node;
    if (!node_load(hoard, download->node.id, &node) || !needs_download(location, &node))
        return RESULT_OK;
    g_autofree char *path = node_source_path(hoard, &node);
    if (g_strcmp0(path, download->path) != 0 ||
        !facts_same_version(&node.base, &download->node.base))
        return RESULT_CHANGED;

    gboolean has_same_facts = facts_same_version(&node.base, facts);
    gboolean is_same_content =
        node.digest.hex[0] != '\0' ? digest_equal(&node.digest, &download->digest) : has_same_facts;
    /* What is known as another file's whole content has not been cut short. */
    if (!is_same_content && has_same_facts &&
        !lookalikes_have_content(hoard, &node, &download->digest) &&
        suspect_read_is_refused(download->remote, node.id, download->start))
        return RESULT_CHANGED;
    suspect_read_forget(download->remote, node.id);
    location->listener->file_fetched(node.origin.parent, location->user_data);
    /* A source that cannot set times gives an upload its own, which editors need not hear of. */
    if (is_same_content && (node.flags & NODE_JUST_SENT))
        node.base.mtime_ns = facts->mtime_ns;
    if (is_same_content)
        view_cache_invalidate_node(location->view_cache, node.id);
    else if (intents_has(hoard, node.id))
        return RESULT_CHANGED;
    else
        outside_edit_supersede(location, &node);
    node_adopt(&node, facts);
    node.digest = download->digest;
    node.copy = COPY_HOARDED;
    node.newer_size = NODE_IS_CURRENT;
    node.flags &= ~(NODE_JUST_SENT | NODE_RECHECK);
    node.flags |= source_is_too_fresh(download->remote->source, facts) ? NODE_RECHECK : 0;
    node_save(hoard, &node);
    RETURN_UNLESS_OK(transaction_check(hoard));
    g_autofree char *copy = local_copy_path(location, &node);
    if (rename(partial, copy) != 0)
        return result_from_local(errno);
    /* The rename leaves it, if name_successor has linked the two. */
    unlink(partial);
    /* An open file's successor is a new node, whose name was not known until now. */
    if (node.id != download->node.id)
        RETURN_UNLESS_OK(local_sync_folder(location, COPIES_FOLDER));
    integrity_stamp(copy, 0);
    log_detail("fetched", location->name, path, "node %" G_GINT64_FORMAT, node.id);
    return RESULT_OK;
}

/* OUTCOME_CHANGED where a download would only be refused again. */
static Result await_mount_cache(const Download *download)
{
    g_auto(Transaction) transaction = transaction_begin(download->location->hoard);
    GTimeSpan left = suspect_read_time_left(download->remote, download->node.id);
    transaction_clear(&transaction);
    if (left == 0)
        return RESULT_OK;
    if (is_for_person(download))
        return RESULT_CHANGED;
    if (left <= LONGEST_AWAITED_CACHE) {
        g_usleep(left);
        return RESULT_OK;
    }
    Facts facts;
    RETURN_UNLESS_OK(source_examine(download->remote->source, download->path, &facts, NULL));
    return facts_same_version(&facts, &download->node.base) ? RESULT_CHANGED : RESULT_OK;
}

static Result transfer(Download *download, const char *partial)
{
    /* No copy is evicted for a download that cannot happen. */
    RETURN_UNLESS_OK(remote_check_connected(download->remote));
    SpaceNeed need = is_for_person(download) ? SPACE_FOR_WORK
                     : download->is_required ? SPACE_FOR_PIN
                                             : SPACE_IF_FREE;
    RETURN_UNLESS_OK(await_mount_cache(download));
    RETURN_UNLESS_OK(space_begin_download(download->location, download->reserved_bytes, need));
    download->start = g_get_monotonic_time();
    download->facts = (Facts){0};
    Result result =
        source_download(download->remote->source, download->path, partial, download->reserved_bytes,
                        download->waiter, &download->facts, &download->digest);
    space_end_download(download->location, download->reserved_bytes);
    if (result.outcome == OUTCOME_CHANGED)
        download->least_bytes = MAX(download->least_bytes, download->facts.size);
    if (result.outcome == OUTCOME_ABSENT &&
        intent_await_move(download->location, download->node.id, download->path))
        return RESULT_CHANGED;
    return result;
}

static Result attempt(Download *download, gint64 id)
{
    Hoard *hoard = download->location->hoard;
    Result result = IN_TRANSACTION(hoard, begin(download, id));
    if (download->path == NULL)
        return result;
    g_autofree char *partial = local_partial_path(download->location);
    if (result_is_ok(result))
        result = transfer(download, partial);
    g_autofree char *successor = NULL;
    if (result_is_ok(result))
        result = name_successor(download, partial, &successor);

    g_auto(Transaction) transaction = transaction_begin(hoard);
    hoard->reserved_bytes -= download->reserved_bytes;
    g_hash_table_remove(hoard->downloads, ID_KEY(id));
    if (result_is_ok(result))
        result = install(download, partial);
    if (successor != NULL)
        remove_unless_installed(download, successor);
    result = transaction_end(&transaction, result);
    unlink(partial);
    g_clear_pointer(&download->path, g_free);
    return result;
}

Result fetch_file(Remote *remote, gint64 id, FetchNeed need, const Waiter *waiter)
{
    Download download = {remote, remote->location, need, waiter};
    Result result = RESULT_CHANGED;
    for (int count = 0; result.outcome == OUTCOME_CHANGED && count < MOST_ATTEMPTS; count++) {
        while ((result = attempt(&download, id)).outcome == OUTCOME_WAITING) {
            if (waiter != NULL && g_cancellable_is_cancelled(waiter->cancellable))
                return RESULT_CANCELLED;
            g_usleep(TURN_STEP);
        }
    }
    if (result_is_ok(result))
        hoard_notify_changed(remote->location->hoard);
    return result.outcome == OUTCOME_NOTHING_TO_DO ? RESULT_OK : result;
}
