#include "hoard/send/stages.h"

#include "base/log.h"
#include "base/task-group.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/pull/scan.h"
#include "hoard/send/attributes.h"
#include "hoard/send/change-group.h"
#include "hoard/send/intent-outcome.h"
#include "hoard/send/leftovers.h"
#include "hoard/send/placing.h"
#include "hoard/send/removal.h"
#include "hoard/send/step.h"
#include "hoard/send/upload-queue.h"
#include "hoard/send/upload.h"

/* Enough to hide the round trips of a distant server. */
#define SEND_THREADS 8

/* A pass runs at least this long, and so many times as long as it took to get going. */
#define SHORTEST_TURN (2 * G_TIME_SPAN_SECOND)
#define TURN_PER_SETUP 4

static gboolean has_content(const Node *node)
{
    return !node_is_deleted(node) && !S_ISDIR(node->facts.mode) &&
           (node->copy == COPY_UNSENT || !node_is_on_source(node));
}

/* Locked. */
static Result gather(Pass *pass)
{
    g_autoptr(DbRows) rows = nodes_changed(pass->location);
    for (Change change = {0}; node_next(rows, &change.node);)
        g_array_append_val(pass->changes, change);
    for (guint i = 0; i < pass->changes->len; i++) {
        Change *change = &g_array_index(pass->changes, Change, i);
        g_hash_table_insert(pass->by_id, ID_KEY(change->node.id), change);
        pass->uploads += has_content(&change->node);
        change->rank = has_content(&change->node) ? RANK_LOOSE : RANK_LAST;
        change->was_refused = !result_is_ok(change->node.problem);
        /* It is being tried again, and that takes more than one pass. */
        if (upload_queue_find(pass->state->uploads, change->node.id) != NULL)
            change->node.problem = RESULT_OK;
    }
    pass->last_change = pass->location->hoard->last_change;
    return RESULT_OK;
}

static gboolean gives_way(Pass *pass)
{
    Hoard *hoard = pass->location->hoard;
    if (!pass->options.gives_way || g_get_monotonic_time() < pass->end_of_turn)
        return FALSE;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean has_news = hoard->last_change != pass->last_change;
    transaction_clear(&transaction);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    pass->has_given_way |= has_news;
    return has_news;
}

static void run_preparation(TaskGroup *tasks, gpointer key, gpointer pass)
{
    gint64 id = KEY_ID(key);
    if (!change_may_pause(pass_find_change(pass, id)))
        pass_note(pass, id, upload_prepare(pass, id));
}

static void run_upload(TaskGroup *tasks, gpointer key, gpointer data)
{
    Pass *pass = data;
    gint64 id = KEY_ID(key);
    gboolean pauses = change_may_pause(pass_find_change(pass, id)) && gives_way(pass);
    Result result = pass_note(pass, id, pauses ? RESULT_DEFERRED : upload_node(pass, id));
    if (result.outcome == OUTCOME_DEFERRED)
        return;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    progress_report(pass->progress, "sending", ++pass->uploaded, pass->uploads);
}

static void remove_in_turn(Pass *pass, const Change *change)
{
    g_mutex_lock(&pass->lock);
    gint64 deferred = pass->outcome.oldest_deferred;
    g_mutex_unlock(&pass->lock);
    /* What is still on its way may be what takes its place, as after compressing a file. */
    if (change->group == NULL && deferred != 0 && deferred < change->node.change)
        pass_note(pass, change->node.id, RESULT_DEFERRED);
    else
        remove_node(pass, change->node.id, place_node);
}

static void run_removal(TaskGroup *tasks, gpointer id, gpointer pass)
{
    remove_in_turn(pass, pass_find_change(pass, KEY_ID(id)));
}

static void run_attributes(TaskGroup *tasks, gpointer id, gpointer pass)
{
    pass_note(pass, KEY_ID(id), send_attributes(pass, KEY_ID(id)));
}

static gboolean is_deleted_file(const Node *node)
{
    return node_is_deleted(node) && !S_ISDIR(node->facts.mode);
}

static gboolean has_attributes(const Node *node)
{
    return !node_is_deleted(node) && (node->flags & (NODE_MODE_SET | NODE_MTIME_SET));
}

/*
 * From both ends: the user waits for the newest, and the oldest must not starve. RANK_COUNT stands
 * for any rank.
 */
static void run_stage(Pass *pass, TaskFunc func, gboolean (*is_chosen)(const Node *), Rank rank)
{
    g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(gint64));
    change_groups_begin_stage(pass);
    for (guint turn = 0; turn < pass->changes->len; turn++) {
        guint i = turn % 2 != 0 ? turn / 2 : pass->changes->len - 1 - turn / 2;
        const Change *change = &g_array_index(pass->changes, Change, i);
        if (is_chosen(&change->node) && (rank == RANK_COUNT || change->rank == rank))
            g_array_append_val(ids, change->node.id);
    }
    task_group_run_ids(SEND_THREADS, func, pass, ids);
}

static void send_changes(Pass *pass)
{
    /* A folder that was made writable must be so before anything in it can change. */
    run_stage(pass, run_attributes, step_opens_folder, RANK_COUNT);
    for (guint i = 0; i < pass->changes->len; i++)
        place_node(pass, g_array_index(pass->changes, Change, i).node.id);
    /* What must go in one quick stretch gets its large content there beforehand. */
    run_stage(pass, run_preparation, has_content, RANK_COUNT);
    run_stage(pass, run_removal, is_deleted_file, RANK_DATABASE);
    change_groups_remove_old_logs(pass);
    for (Rank rank = RANK_DATABASE; rank < RANK_LAST; rank++)
        run_stage(pass, run_upload, has_content, rank);
    change_groups_check_again(pass);
    run_stage(pass, run_upload, has_content, RANK_LAST);
    if (pass->has_given_way)
        return;
    run_stage(pass, run_removal, is_deleted_file, RANK_LAST);
    for (guint i = 0; i < pass->changes->len; i++) {
        const Change *change = &g_array_index(pass->changes, Change, i);
        if (node_is_deleted(&change->node) && S_ISDIR(change->node.facts.mode))
            remove_in_turn(pass, change);
    }
    run_stage(pass, run_attributes, has_attributes, RANK_COUNT);
}

static Result follow_surprise(Remote *remote, const Slot *slot, GHashTable *listed)
{
    Location *location = remote->location;
    Hoard *hoard = location->hoard;
    Node node = {.place = *slot};
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autofree char *path = node_view_path(hoard, &node);
    RETURN_UNLESS_OK(transaction_end(&transaction, path != NULL ? RESULT_OK : RESULT_CHANGED));
    if (g_hash_table_add(listed, ID_KEY(slot->parent)))
        RETURN_UNLESS_OK(scan_path(remote, path, FALSE, NULL));
    transaction = transaction_begin(hoard);
    gboolean is_found = node_load_at(hoard, slot->parent, slot->name, &node);
    RETURN_UNLESS_OK(transaction_end(&transaction, is_found ? RESULT_OK : RESULT_CHANGED));
    if (S_ISDIR(node.facts.mode))
        RETURN_UNLESS_OK(scan_below(remote, node.id));
    transaction = transaction_begin(hoard);
    nodes_want_below(hoard, node.id);
    location->listener->wants_copy(location->user_data);
    return transaction_commit(&transaction);
}

static void finish(Pass *pass)
{
    Location *location = pass->location;
    leftovers_remove(pass);
    if (pass->has_checked_source)
        traffic_release(source_get_traffic(pass->remote->source), PRECEDENCE_FIRST);
    pass_require(pass, IN_TRANSACTION(location->hoard, change_groups_release(location)));
    g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < pass->surprises->len; i++)
        log_failure(
            "following the source",
            follow_surprise(pass->remote, &g_array_index(pass->surprises, Slot, i), listed));
    /* What has been sent may be evicted again. */
    if (pass->has_progressed)
        hoard_ask_for_fill(location->hoard);
    pass->outcome.goes_again |=
        pass->has_given_way || (pass->has_progressed && pass->outcome.has_waiting);
    if (pass->changes->len > 0)
        log_detail("pass", location->name, NULL, "%u changes: %s%s%s", pass->changes->len,
                   result_name(pass->outcome.result), pass->outcome.has_waiting ? ", waiting" : "",
                   pass->outcome.has_refusals ? ", refusals" : "");
}

PassOutcome stages_run(SendState *state, PassOptions options, const Progress *progress)
{
    /* A step that was given up on may yet happen, and nothing may overtake it. */
    if (source_has_stuck_change(state->remote->source))
        return (PassOutcome){.has_waiting = TRUE};
    g_autoptr(Pass) pass = pass_new(state, options, progress);
    gint64 start = g_get_monotonic_time();
    intents_recover(pass);
    leftovers_remove(pass);
    if (pass_require(pass, IN_TRANSACTION(pass->location->hoard, gather(pass))) &&
        pass_require(pass, change_groups_form(pass))) {
        change_groups_check(pass);
        pass->end_of_turn =
            start + MAX(SHORTEST_TURN, TURN_PER_SETUP * (g_get_monotonic_time() - start));
        if (!pass->outcome.goes_again)
            send_changes(pass);
    }
    finish(pass);
    return pass->outcome;
}
