#include "hoard/send/removal.h"

#include <errno.h>

#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/vanish.h"
#include "hoard/send/intent-outcome.h"
#include "hoard/send/step.h"
#include "hoard/send/upload-queue.h"
#include "source/common/names.h"

/* Without touching the source. What is still there comes back into the view. */
static Result forget(const Step *step, gboolean is_still_there)
{
    Location *location = step->location;
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    send_marks_add(location->send_marks, step->node.origin.parent);
    RETURN_UNLESS_OK(
        transaction_end(&transaction, vanish(location, step->node.id, VANISH_KEEP_CHANGES)));
    if (is_still_there)
        pass_note_surprise(step->pass, &step->node.origin);
    return RESULT_OK;
}

static Result remove_seen(const Step *step, const Sighting *sighting)
{
    Intent intent = {step->node.id, INTENT_REMOVE, step->node.origin};
    RETURN_UNLESS_OK(intent_begin(step->location, &intent));
    Result result = source_remove(step->remote->source, step->from, sighting);
    return intent_finish(step->remote, &intent,
                         result.outcome == OUTCOME_ABSENT ? RESULT_CHANGED : result, NULL);
}

/* OK once the source has nothing in the folder that the index knows of. */
static Result empty_folder(const Step *step, PlaceFunc place)
{
    Hoard *hoard = step->location->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autoptr(GArray) children = node_collect(nodes_source_children(hoard, step->node.id));
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    Result whole = RESULT_OK;
    for (guint i = 0; i < children->len; i++) {
        const Node *child = &g_array_index(children, Node, i);
        Result result = node_is_deleted(child) ? remove_node(step->pass, child->id, place)
                                               : place(step->pass, child->id);
        if (result.outcome == OUTCOME_CIRCULAR || result.outcome == OUTCOME_DEFERRED ||
            result_is_interruption(result))
            return result;
        if (!result_is_ok(result))
            whole = pass_is_refusal(result) || result.outcome == OUTCOME_SKIPPED ? RESULT_SKIPPED
                                                                                 : RESULT_WAITING;
    }
    return whole;
}

static Result remove_folder(const Step *step, const Sighting *sighting)
{
    g_autoptr(GPtrArray) entries = NULL;
    Result result = source_list(step->remote->source, step->from, NULL, &entries);
    RETURN_UNLESS_OK(result.outcome == OUTCOME_ABSENT ? RESULT_CHANGED : result);
    for (guint i = 0; i < entries->len; i++) {
        if (!name_is_temporary(((SourceEntry *)entries->pdata[i])->name))
            return forget(step, TRUE);
    }
    result = remove_seen(step, sighting);
    gboolean has_content = result_failed_with(result, SIDE_SOURCE, ENOTEMPTY) ||
                           result_failed_with(result, SIDE_SOURCE, EEXIST);
    return has_content ? forget(step, TRUE) : result;
}

static Result remove_if_seen(const Step *step)
{
    const Node *node = &step->node;
    /* Absence from the view is not enough: only the record of the user's request deletes. */
    if (node_is_deleted(node) && !(node->flags & NODE_DELETION_ASKED))
        return forget(step, TRUE);
    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    Expected expected = {node, .trusted_size = COMPARE_TRUSTED_SIZE};
    RETURN_UNLESS_OK(step_await_readers(step, node));
    RETURN_UNLESS_OK(pass_check_source(step->pass));
    RETURN_UNLESS_OK(compare_source(step->remote, step->from, expected, &sighting, &finding));
    if (finding != FOUND_SEEN)
        return forget(step, finding == FOUND_UNSEEN);
    return S_ISDIR(node->base.mode) ? remove_folder(step, &sighting) : remove_seen(step, &sighting);
}

/* Locked. */
static Result load_deleted(Step *step, Pass *pass, gint64 id)
{
    const Node *node = &step->node;
    RETURN_UNLESS_OK(step_load(step, pass, id));
    if (step->from == NULL || !node_is_deleted(node))
        return RESULT_NOTHING_TO_DO;
    /* A file is replaced in one step, so that the source always has a version of it. */
    Node successor;
    if (!S_ISDIR(node->base.mode) &&
        node_load_at(pass->location->hoard, node->origin.parent, node->origin.name, &successor) &&
        !S_ISDIR(successor.facts.mode))
        return RESULT_NOTHING_TO_DO;
    return step_admit(step);
}

static Result try_to_remove(Pass *pass, gint64 id, PlaceFunc place)
{
    Hoard *hoard = pass->location->hoard;
    g_auto(Step) step = {0};
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, load_deleted(&step, pass, id)));
    if (S_ISDIR(step.node.base.mode)) {
        RETURN_UNLESS_OK(empty_folder(&step, place));
        RETURN_UNLESS_OK(IN_TRANSACTION(hoard, upload_queue_check_in(pass->state->uploads, id)));
        /* Emptying a folder may move it, or a folder above it. */
        RETURN_UNLESS_OK(IN_TRANSACTION(hoard, load_deleted(&step, pass, id)));
    }
    return remove_if_seen(&step);
}

Result remove_node(Pass *pass, gint64 id, PlaceFunc place)
{
    return pass_note(pass, id, try_to_remove(pass, id, place));
}

/* Locked. */
static Result load_replaced(Step *step, Pass *pass, gint64 id)
{
    RETURN_UNLESS_OK(step_load(step, pass, id));
    return step->from != NULL ? step_admit(step) : RESULT_NOTHING_TO_DO;
}

Result remove_base(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    Result result = IN_TRANSACTION(pass->location->hoard, load_replaced(&step, pass, id));
    return pass_note(pass, id, result_is_ok(result) ? remove_if_seen(&step) : result);
}
