#include "hoard/send/pass.h"

#include <errno.h>

#include "base/path.h"
#include "base/task-group.h"
#include "hoard/local/intent.h"
#include "hoard/pull/fetch.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/health.h"
#include "hoard/pull/scan.h"
#include "hoard/send/change-group.h"
#include "hoard/send/step.h"

/* Enough to hide the round trips of a distant server. */
#define SEND_THREADS 8

/* A pass runs at least this long, and so many times as long as it took to get going. */
#define SHORTEST_TURN (2 * G_TIME_SPAN_SECOND)
#define TURN_PER_SETUP 4

int pass_check_source(Pass *pass)
{
    g_mutex_lock(&pass->check_lock);
    if (!pass->has_checked_source)
        traffic_claim(source_get_traffic(pass->location->source), PRECEDENCE_FIRST);
    gboolean is_gone = !pass->has_checked_source && !health_check(pass->location, HEALTH_THOROUGH);
    /* What is done on the source must not be for changes that a power cut could take back. */
    if (!pass->has_checked_source)
        db_sync(pass->location->hoard->db);
    pass->has_checked_source = TRUE;
    g_mutex_unlock(&pass->check_lock);

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    if (pass->outcome.error == 0 && (is_gone || !location_is_connected(pass->location)))
        pass->outcome.error = ENETDOWN;
    if (pass->outcome.error == 0 &&
        g_cancellable_is_cancelled(progress_cancellable(pass->progress)))
        pass->outcome.error = ECANCELED;
    return pass->outcome.error;
}

static void record_refusal(Pass *pass, gint64 id, int problem)
{
    Hoard *hoard = pass->location->hoard;
    Node node;
    hoard_begin(hoard);
    if (node_load(hoard, id, &node) && node.change != 0 && node.problem != problem) {
        node.problem = problem;
        node_save(hoard, &node);
        g_autofree char *path = location_path_of_change(pass->location, &node);
        if (path != NULL && !pass->has_told_refusal)
            hoard->listener.change_refused(path, problem, hoard->user_data);
        pass->has_told_refusal = TRUE;
        hoard_notify_changed(hoard);
    }
    hoard_commit(hoard, 0);
}

static void note_put_off(PassOutcome *outcome, const Change *change)
{
    if (change->was_refused)
        outcome->has_refusals = outcome->is_retrying = TRUE;
    else if (outcome->oldest_put_off == 0 || change->node.change < outcome->oldest_put_off)
        outcome->oldest_put_off = change->node.change;
}

int pass_note(Pass *pass, gint64 id, int result)
{
    const Change *change = g_hash_table_lookup(pass->by_id, ID_KEY(id));
    if (result == STEP_NOTHING || result == STEP_CYCLE)
        return result;
    if (result != 0 && change != NULL && change->convoy != NULL)
        change_group_stall(change->convoy, result == STEP_PUT_OFF);
    gboolean ends_pass = result == ENETDOWN || result == ECANCELED;
    gboolean is_refusal = result > 0 && result != EAGAIN && !ends_pass;
    if (is_refusal)
        record_refusal(pass, id, result);
    else if (result == 0)
        hoard_notify_changed(pass->location->hoard);

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    pass->has_progressed |= result == 0;
    pass->outcome.goes_again |= result == EAGAIN;
    pass->outcome.has_waiting |= result == STEP_WAIT;
    pass->outcome.has_refusals |= is_refusal || result == STEP_SKIP;
    if (result == STEP_PUT_OFF && change != NULL)
        note_put_off(&pass->outcome, change);
    if (ends_pass && pass->outcome.error == 0)
        pass->outcome.error = result;
    return result;
}

void pass_note_surprise(Pass *pass, const Slot *slot)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    g_array_append_val(pass->surprises, *slot);
}

static gboolean has_content(const Node *node)
{
    return !node_is_deleted(node) && !S_ISDIR(node->facts.mode) &&
           (node->copy == COPY_UNSENT || !node_is_on_source(node));
}

static void gather(Pass *pass)
{
    Hoard *hoard = pass->location->hoard;
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "changes", "i", pass->location->id);
    for (Change change = {0}; node_next(rows, &change.node);)
        g_array_append_val(pass->changes, change);
    db_rows_finish(rows);
    for (guint i = 0; i < pass->changes->len; i++) {
        Change *change = &g_array_index(pass->changes, Change, i);
        g_hash_table_insert(pass->by_id, ID_KEY(change->node.id), change);
        pass->uploads += has_content(&change->node);
        change->rank = has_content(&change->node) ? RANK_LOOSE : RANK_LAST;
        change->was_refused = change->node.problem != 0;
        /* It is being tried again, and that takes more than one pass. */
        if (upload_queue_find(pass->location->upload_queue, change->node.id) != NULL)
            change->node.problem = 0;
    }
    pass->last_change = hoard->last_change;
    if (hoard_commit(hoard, 0) != 0)
        g_array_set_size(pass->changes, 0);
}

gboolean change_may_pause(const Change *change)
{
    return change->rank == RANK_LOOSE || change->rank == RANK_PACK_INDEX;
}

static gboolean gives_way(Pass *pass)
{
    Hoard *hoard = pass->location->hoard;
    if (!pass->options.gives_way || g_get_monotonic_time() < pass->end_of_turn)
        return FALSE;
    hoard_begin(hoard);
    gboolean has_news = hoard->last_change != pass->last_change;
    hoard_commit(hoard, 0);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    pass->has_given_way |= has_news;
    return has_news;
}

static void run_preparation(TaskGroup *group, gpointer id, gpointer data)
{
    Pass *pass = data;
    const Change *change = g_hash_table_lookup(pass->by_id, id);
    if (!change_may_pause(change))
        pass_note(pass, KEY_ID(id), upload_prepare(pass, KEY_ID(id)));
}

static void run_upload(TaskGroup *group, gpointer id, gpointer data)
{
    Pass *pass = data;
    const Change *change = g_hash_table_lookup(pass->by_id, id);
    int result =
        change_may_pause(change) && gives_way(pass) ? STEP_PUT_OFF : upload_node(pass, KEY_ID(id));
    if (pass_note(pass, KEY_ID(id), result) == STEP_PUT_OFF)
        return;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    progress_report(pass->progress, "sending", ++pass->uploaded, pass->uploads);
}

static void remove_in_turn(Pass *pass, const Change *change)
{
    g_mutex_lock(&pass->lock);
    gint64 put_off = pass->outcome.oldest_put_off;
    g_mutex_unlock(&pass->lock);
    /* What is still on its way may be what takes its place, as after compressing a file. */
    if (change->convoy == NULL && put_off != 0 && put_off < change->node.change)
        pass_note(pass, change->node.id, STEP_PUT_OFF);
    else
        remove_node(pass, change->node.id);
}

static void run_removal(TaskGroup *group, gpointer id, gpointer data)
{
    Pass *pass = data;
    remove_in_turn(pass, g_hash_table_lookup(pass->by_id, id));
}

static void run_attributes(TaskGroup *group, gpointer id, gpointer pass)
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
static void run_together(Pass *pass, TaskFunc func, gboolean (*is_chosen)(const Node *), Rank rank)
{
    TaskGroup *group = NULL;
    change_groups_begin_stage(pass);
    for (guint turn = 0; turn < pass->changes->len; turn++) {
        guint i = turn % 2 != 0 ? turn / 2 : pass->changes->len - 1 - turn / 2;
        const Change *change = &g_array_index(pass->changes, Change, i);
        if (!is_chosen(&change->node) || (rank != RANK_COUNT && change->rank != rank))
            continue;
        if (group == NULL)
            group = task_group_new(SEND_THREADS, func, pass);
        task_group_add(group, ID_KEY(change->node.id));
    }
    g_clear_pointer(&group, task_group_finish);
}

static void send_changes(Pass *pass)
{
    /* A folder that was made writable must be so before anything in it can change. */
    run_together(pass, run_attributes, step_opens_folder, RANK_COUNT);
    for (guint i = 0; i < pass->changes->len; i++)
        place_node(pass, g_array_index(pass->changes, Change, i).node.id);
    /* What must go in one quick stretch gets its large content there beforehand. */
    run_together(pass, run_preparation, has_content, RANK_COUNT);
    run_together(pass, run_removal, is_deleted_file, RANK_DATABASE);
    change_groups_remove_old_logs(pass);
    for (Rank rank = RANK_DATABASE; rank < RANK_LAST; rank++)
        run_together(pass, run_upload, has_content, rank);
    change_groups_check_again(pass);
    run_together(pass, run_upload, has_content, RANK_LAST);
    if (pass->has_given_way)
        return;
    run_together(pass, run_removal, is_deleted_file, RANK_LAST);
    for (guint i = 0; i < pass->changes->len; i++) {
        const Change *change = &g_array_index(pass->changes, Change, i);
        if (node_is_deleted(&change->node) && S_ISDIR(change->node.facts.mode))
            remove_in_turn(pass, change);
    }
    run_together(pass, run_attributes, has_attributes, RANK_COUNT);
}

static void follow_surprise(Location *location, const Slot *slot, GHashTable *listed)
{
    Hoard *hoard = location->hoard;
    Node node = {.place = *slot};
    hoard_begin(hoard);
    g_autofree char *path = node_view_path(hoard, &node);
    if (hoard_commit(hoard, 0) != 0 || path == NULL ||
        (g_hash_table_add(listed, ID_KEY(slot->parent)) &&
         scan_path(location, path, FALSE, NULL) != 0))
        return;
    hoard_begin(hoard);
    gboolean is_found = node_load_at(hoard, slot->parent, slot->name, &node);
    if (hoard_commit(hoard, 0) != 0 || !is_found ||
        (S_ISDIR(node.facts.mode) && scan_below(location, node.id) != 0))
        return;
    hoard_begin(hoard);
    fetch_want_below(hoard, node.id);
    hoard_commit(hoard, 0);
    follower_wake(location->follower);
}

static void finish(Pass *pass)
{
    Location *location = pass->location;
    upload_queue_review(pass);
    if (pass->has_checked_source)
        traffic_release(source_get_traffic(location->source), PRECEDENCE_FIRST);
    change_groups_release(location);
    g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < pass->surprises->len; i++)
        follow_surprise(location, &g_array_index(pass->surprises, Slot, i), listed);
    /* What has been sent may be evicted again. */
    if (pass->has_progressed)
        hoard_ask_for_fill(location->hoard);
    pass->outcome.goes_again |=
        pass->has_given_way || (pass->has_progressed && pass->outcome.has_waiting);
}

PassOutcome pass_run(Location *location, PassOptions options, const Progress *progress)
{
    /* A step that was given up on may yet happen, and nothing may overtake it. */
    if (source_has_stuck_change(location->source))
        return (PassOutcome){.has_waiting = TRUE};
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(Change));
    g_autoptr(GArray) surprises = g_array_new(FALSE, FALSE, sizeof(Slot));
    g_autoptr(GPtrArray) convoys = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) by_id = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) placed = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) claimed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) twins =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_hash_table_unref);
    Pass pass = {location,
                 progress,
                 options,
                 changes,
                 by_id,
                 .convoys = convoys,
                 .placed = placed,
                 .claimed = claimed,
                 .twins = twins,
                 .surprises = surprises};
    g_mutex_init(&pass.check_lock);
    g_mutex_init(&pass.lock);

    gint64 start = g_get_monotonic_time();
    intents_recover(&pass);
    upload_queue_review(&pass);
    gather(&pass);
    change_groups_form(&pass);
    change_groups_check(&pass);
    pass.end_of_turn =
        start + MAX(SHORTEST_TURN, TURN_PER_SETUP * (g_get_monotonic_time() - start));
    if (!pass.outcome.goes_again)
        send_changes(&pass);
    finish(&pass);
    g_mutex_clear(&pass.check_lock);
    g_mutex_clear(&pass.lock);
    return pass.outcome;
}
