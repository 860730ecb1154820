#include "hoard/send/pass.h"

#include "base/log.h"
#include "hoard/index/transaction.h"
#include "hoard/pull/health.h"

Pass *pass_new(SendState *state, PassOptions options, const Progress *progress)
{
    Pass *pass = g_new(Pass, 1);
    *pass = (Pass){state, state->remote, state->remote->location, progress, options};
    pass->changes = g_array_new(FALSE, FALSE, sizeof(Change));
    pass->by_id = g_hash_table_new(NULL, NULL);
    pass->groups = g_ptr_array_new_with_free_func(g_free);
    pass->placed = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    pass->twins = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_hash_table_unref);
    pass->claimed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    pass->surprises = g_array_new(FALSE, FALSE, sizeof(Slot));
    g_mutex_init(&pass->check_lock);
    g_mutex_init(&pass->lock);
    return pass;
}

void pass_free(Pass *pass)
{
    g_array_unref(pass->changes);
    g_hash_table_unref(pass->by_id);
    g_ptr_array_unref(pass->groups);
    g_hash_table_unref(pass->placed);
    g_hash_table_unref(pass->twins);
    g_hash_table_unref(pass->claimed);
    g_array_unref(pass->surprises);
    g_mutex_clear(&pass->check_lock);
    g_mutex_clear(&pass->lock);
    g_free(pass);
}

const Change *pass_find_change(const Pass *pass, gint64 id)
{
    return g_hash_table_lookup(pass->by_id, ID_KEY(id));
}

gboolean change_may_pause(const Change *change)
{
    return change->rank == RANK_LOOSE || change->rank == RANK_PACK_INDEX;
}

gboolean pass_require(Pass *pass, Result result)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    if (result_is_ok(pass->outcome.result))
        pass->outcome.result = result;
    return result_is_ok(result);
}

static Result check_source_once(Pass *pass)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->check_lock);
    if (pass->has_checked_source)
        return pass->source_check;
    pass->has_checked_source = TRUE;
    traffic_claim(source_get_traffic(pass->remote->source), PRECEDENCE_FIRST);
    pass->source_check = health_check(pass->remote, HEALTH_THOROUGH);
    /* What is done on the source must not be for changes that a power cut could take back. */
    if (result_is_ok(pass->source_check))
        pass->source_check = hoard_sync(pass->location->hoard);
    return pass->source_check;
}

Result pass_check_source(Pass *pass)
{
    if (pass_require(pass, check_source_once(pass)) &&
        pass_require(pass, remote_check_connected(pass->remote)))
        pass_require(pass, progress_is_cancelled(pass->progress) ? RESULT_CANCELLED : RESULT_OK);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    return pass->outcome.result;
}

gboolean pass_is_refusal(Result result)
{
    return result_is_failure(result) || result.outcome == OUTCOME_ABSENT;
}

/* Locked. */
static Result record_refusal(Pass *pass, gint64 id, Result problem)
{
    Hoard *hoard = pass->location->hoard;
    Node node;
    if (!node_load(hoard, id, &node) || node.change == 0 ||
        (node.problem.side == problem.side && node.problem.number == problem.number))
        return RESULT_OK;
    node.problem = problem;
    node_save(hoard, &node);
    g_autofree char *path = location_path_of_change(pass->location, &node);
    log_event("refused", pass->location->name, path, "node %" G_GINT64_FORMAT ": %s (%s)", id,
              result_name(problem), g_strerror(problem.number));
    if (path != NULL && !pass->has_told_refusal)
        hoard->listener.change_refused(path, problem, hoard->user_data);
    pass->has_told_refusal = TRUE;
    hoard_notify_changed(hoard);
    return RESULT_OK;
}

static void note_deferred(PassOutcome *outcome, const Change *change)
{
    if (change->was_refused)
        outcome->has_refusals = outcome->is_retrying = TRUE;
    else if (outcome->oldest_deferred == 0 || change->node.change < outcome->oldest_deferred)
        outcome->oldest_deferred = change->node.change;
}

Result pass_note(Pass *pass, gint64 id, Result result)
{
    Hoard *hoard = pass->location->hoard;
    const Change *change = pass_find_change(pass, id);
    Outcome outcome = result.outcome;
    if (outcome == OUTCOME_NOTHING_TO_DO || outcome == OUTCOME_CIRCULAR)
        return result;
    if (outcome != OUTCOME_OK && change != NULL && change->group != NULL)
        g_atomic_int_set(outcome == OUTCOME_DEFERRED ? &change->group->is_stalling
                                                     : &change->group->is_stalled,
                         TRUE);
    if (pass_is_refusal(result))
        pass_require(pass, IN_TRANSACTION(hoard, record_refusal(pass, id, result)));
    else if (result_is_interruption(result))
        pass_require(pass, result);
    else if (outcome == OUTCOME_OK)
        hoard_notify_changed(hoard);

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    pass->has_progressed |= outcome == OUTCOME_OK;
    pass->outcome.goes_again |= outcome == OUTCOME_CHANGED;
    pass->outcome.has_waiting |= outcome == OUTCOME_WAITING;
    pass->outcome.has_refusals |= pass_is_refusal(result) || outcome == OUTCOME_SKIPPED;
    if (outcome == OUTCOME_DEFERRED && change != NULL)
        note_deferred(&pass->outcome, change);
    return result;
}

void pass_note_surprise(Pass *pass, const Slot *slot)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pass->lock);
    g_array_append_val(pass->surprises, *slot);
}
