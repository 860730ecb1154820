#include "hoard/send/placing.h"

#include <errno.h>

#include "base/path.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-files.h"
#include "hoard/local/recovery.h"
#include "hoard/send/intent-outcome.h"
#include "hoard/send/removal.h"
#include "hoard/send/step.h"
#include "hoard/send/upload-queue.h"

/* How long a move waits for the file that takes its old name, as when an editor saves. */
#define SUCCESSOR_WAIT (10 * G_TIME_SPAN_SECOND)

/* Locked. */
static gboolean awaits_successor(Hoard *hoard, const Node *node)
{
    Node successor;
    return node_is_moved(node) && ABS(g_get_real_time() - node->change) < SUCCESSOR_WAIT &&
           node_load_at(hoard, node->origin.parent, node->origin.name, &successor) &&
           step_is_unfinished(hoard, &successor);
}

/* Locked. Some mounts write on to the old path when a folder moves. */
static Result await_uploads(const Step *step)
{
    UploadQueue *uploads = step->pass->state->uploads;
    if (S_ISDIR(step->node.facts.mode) && node_is_on_source(&step->node))
        RETURN_UNLESS_OK(upload_queue_check_below(uploads, step->node.id));
    if (!S_ISDIR(step->occupant.base.mode))
        return RESULT_OK;
    return node_is_deleted(&step->occupant) ? upload_queue_check_in(uploads, step->occupant.id)
                                            : upload_queue_check_below(uploads, step->occupant.id);
}

/* Locked. */
static Result load(Step *step, Pass *pass, gint64 id)
{
    RETURN_UNLESS_OK(step_load(step, pass, id));
    if (node_is_deleted(&step->node) || step->occupant.id == id)
        return RESULT_NOTHING_TO_DO;
    RETURN_UNLESS_OK(step_admit(step));
    /* If its new content is lost, the move would put its old version in the occupant's place. */
    if (step->occupant.id != 0 && !open_files_has(pass->location->hoard, id))
        RETURN_UNLESS_OK(recovery_settle_file(pass->location, &step->node));
    return awaits_successor(pass->location->hoard, &step->node) ? RESULT_WAITING
                                                                : await_uploads(step);
}

static Result move(const Step *step, const Slot *slot, const char *to, const Sighting *replaced)
{
    Intent intent = {step->node.id, INTENT_MOVE, *slot};
    RETURN_UNLESS_OK(intent_begin(step->location, &intent));
    Result result = source_move(step->remote->source, step->from, to, replaced);
    return intent_finish(step->remote, &intent, result, NULL);
}

/* Out of a circle of moves. The name is a plain one, since it stays if the connection goes. */
static Result park(Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    g_auto(Step) step = {0};
    g_autofree char *note = g_strdup_printf("moving %04x", g_random_int_range(0, 0x10000));
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_loaded = result_is_ok(step_load(&step, pass, id));
    g_autofree char *name = path_name_with_note(step.node.origin.name, note);
    Slot slot = slot_make(step.node.origin.parent, name);
    g_autofree char *to = slot_source_path(hoard, &slot);
    RETURN_UNLESS_OK(
        transaction_end(&transaction, is_loaded && to != NULL ? RESULT_OK : RESULT_CHANGED));
    Result result = move(&step, &slot, to, &(Sighting){0});
    if (result.outcome == OUTCOME_ABSENT)
        RETURN_UNLESS_OK(step_settle_absence(pass, id));
    return result;
}

/* Locked. A folder that was deleted and made again is one folder, whose files can be compared. */
static Result take_over(const Step *step)
{
    Location *location = step->location;
    Hoard *hoard = location->hoard;
    Node folder;
    Node former;
    if (!node_load(hoard, step->node.id, &folder) ||
        !node_load(hoard, step->occupant.id, &former) || !node_is_on_source(&former))
        return RESULT_CHANGED;
    folder.origin = former.origin;
    folder.base = former.base;
    folder.flags |= former.flags & NODE_CHANGED_WITHIN;
    g_autoptr(GArray) children = node_collect(nodes_source_children(hoard, former.id));
    for (guint i = 0; i < children->len; i++) {
        Node *child = &g_array_index(children, Node, i);
        child->origin.parent = folder.id;
        journal_settle(location, child);
    }
    former.origin = slot_make(0, "");
    journal_settle(location, &former);
    journal_settle(location, &folder);
    send_marks_add(location->send_marks, folder.origin.parent);
    return RESULT_OK;
}

static Result clear_place(const Step *step)
{
    const Node *occupant = &step->occupant;
    Result result = node_is_deleted(occupant) ? remove_node(step->pass, occupant->id, place_node)
                                              : place_node(step->pass, occupant->id);
    if (result.outcome == OUTCOME_CIRCULAR)
        return park(step->pass, occupant->id);
    if (pass_is_refusal(result))
        return RESULT_SKIPPED;
    return result.outcome == OUTCOME_NOTHING_TO_DO ? RESULT_WAITING : result;
}

static Result record_as_done(const Step *step, IntentKind kind, const Facts *found)
{
    Intent intent = {step->node.id, kind, step->node.place};
    return IN_TRANSACTION(step->location->hoard, intent_fulfil(step->location, &intent, found));
}

static Result make_folder(const Step *step)
{
    Facts found;
    RETURN_UNLESS_OK(source_examine(step->remote->source, step->to, &found, NULL));
    if (found.mode != 0) {
        Twin twin;
        RETURN_UNLESS_OK(step_find_twin(step, &twin));
        if (twin.id != 0)
            return step_yield_to_twin(step, &twin);
        /* Two new folders of one name become one, but two repositories must not. */
        if (!S_ISDIR(found.mode) || bundle_is_repository(&step->node))
            return step_yield(step, &found);
        return record_as_done(step, INTENT_MAKE_FOLDER, &found);
    }
    Intent intent = {step->node.id, INTENT_MAKE_FOLDER, step->node.place};
    RETURN_UNLESS_OK(intent_begin(step->location, &intent));
    Result result = source_make_folder(step->remote->source, step->to, &found);
    return intent_finish(step->remote, &intent, result, &found);
}

/* Something that the index has not seen is in the way. */
static Result meet_unseen(const Step *step, const Facts *found)
{
    Source *source = step->remote->source;
    SendState *state = step->pass->state;
    Twin twin = {0};
    if (step->occupant.id == 0)
        RETURN_UNLESS_OK(step_find_twin(step, &twin));
    if (twin.id == step->node.id) {
        /* Until then, the mount may still find it under another spelling of its old name. */
        state->aliases_end = g_get_monotonic_time() + source_get_profile(source).alias_time;
        RETURN_UNLESS_OK(park(step->pass, twin.id));
        return RESULT_CHANGED;
    }
    if (twin.id != 0)
        return step_yield_to_twin(step, &twin);
    Facts left;
    RETURN_UNLESS_OK(source_examine(source, step->from, &left, NULL));
    gboolean is_same_move =
        left.mode == 0 && (S_ISDIR(found->mode) ? S_ISDIR(step->node.base.mode)
                                                : facts_same_version(found, &step->node.base));
    if (is_same_move)
        return record_as_done(step, INTENT_MOVE, NULL);
    if (facts_same_version(found, &left) && g_get_monotonic_time() < state->aliases_end)
        return RESULT_WAITING;
    return left.mode == 0 ? result_from_source(ENOENT) : step_yield(step, found);
}

static Result move_to_place(const Step *step)
{
    Expected expected = {step->occupant.id != 0 ? &step->occupant : NULL,
                         .trusted_size = COMPARE_TRUSTED_SIZE};
    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    RETURN_UNLESS_OK(compare_source(step->remote, step->to, expected, &sighting, &finding));
    if (finding == FOUND_UNSEEN)
        return meet_unseen(step, &sighting.facts);
    /* Whatever else has come to be under the old name must not replace anything. */
    RETURN_UNLESS_OK(step_settle_absence(step->pass, step->node.id));
    return move(step, &step->node.place, step->to, &sighting);
}

static gboolean can_replace(const Step *step)
{
    return node_is_deleted(&step->occupant) && !S_ISDIR(step->occupant.base.mode) &&
           !S_ISDIR(step->node.facts.mode);
}

static Result take_place(Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    g_auto(Step) step = {0};
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, load(&step, pass, id)));
    if (step.to == NULL)
        return RESULT_NOTHING_TO_DO;
    if (step.occupant.id != 0 && !can_replace(&step)) {
        if (!node_is_on_source(&step.node) && S_ISDIR(step.node.facts.mode) &&
            node_is_deleted(&step.occupant) && S_ISDIR(step.occupant.base.mode))
            return IN_TRANSACTION(hoard, take_over(&step));
        RETURN_UNLESS_OK(pass_check_source(pass));
        RETURN_UNLESS_OK(clear_place(&step));
        RETURN_UNLESS_OK(IN_TRANSACTION(hoard, load(&step, pass, id)));
        if (step.occupant.id != 0 || step.to == NULL)
            return RESULT_CHANGED;
    }
    gboolean is_new = !node_is_on_source(&step.node);
    if (is_new && !S_ISDIR(step.node.facts.mode))
        return RESULT_NOTHING_TO_DO;
    RETURN_UNLESS_OK(step_await_readers(&step, &step.occupant));
    RETURN_UNLESS_OK(pass_check_source(pass));

    Result result = is_new ? make_folder(&step) : move_to_place(&step);
    if (result.outcome != OUTCOME_ABSENT)
        return result;
    if (!is_new)
        RETURN_UNLESS_OK(step_settle_absence(pass, id));
    RETURN_UNLESS_OK(step_settle_absence(pass, step.node.place.parent));
    return result;
}

static Result remember(Pass *pass, gint64 id, Result result)
{
    g_hash_table_insert(pass->placed, ID_KEY(id), g_memdup2(&result, sizeof result));
    return result;
}

Result place_node(Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    const Result *earlier = g_hash_table_lookup(pass->placed, ID_KEY(id));
    if (earlier != NULL)
        return *earlier;
    Node node;
    Result result = IN_TRANSACTION(hoard, node_require(hoard, id, &node));
    if (result_is_failure(result))
        return pass_note(pass, id, result);
    if (!result_is_ok(result) || node.place.parent <= 0)
        return RESULT_NOTHING_TO_DO;

    remember(pass, id, RESULT_CIRCULAR);
    /* The folders above first, or a folder could be moved into itself. */
    if (place_node(pass, node.place.parent).outcome == OUTCOME_CIRCULAR) {
        g_hash_table_remove(pass->placed, ID_KEY(id));
        return RESULT_CIRCULAR;
    }
    return remember(pass, id, pass_note(pass, id, take_place(pass, id)));
}
