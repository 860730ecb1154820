#include "hoard/send/attributes.h"

#include "hoard/index/transaction.h"
#include "hoard/local/journal.h"
#include "hoard/send/step.h"
#include "hoard/send/upload-queue.h"

#define ATTRIBUTE_FLAGS (NODE_MODE_SET | NODE_MTIME_SET)

/* Locked. */
static Result load(Step *step, Pass *pass, gint64 id)
{
    const Node *node = &step->node;
    RETURN_UNLESS_OK(step_load(step, pass, id));
    if (!(node->flags & ATTRIBUTE_FLAGS) || node->copy == COPY_UNSENT || node_is_deleted(node) ||
        step->from == NULL)
        return RESULT_NOTHING_TO_DO;
    RETURN_UNLESS_OK(step_admit(step));
    if (step_is_unfinished(pass->location->hoard, node))
        return RESULT_WAITING;
    /* A folder gets its own mode only once it is filled. */
    if (S_ISDIR(node->facts.mode) && !step_opens_folder(node))
        return upload_queue_check_in(pass->state->uploads, id);
    return RESULT_OK;
}

/* `stored` is NULL if the source has a version that the index has yet to see. */
static Result record(const Step *step, const Facts *stored)
{
    Location *location = step->location;
    Node node;
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    if (!node_load(location->hoard, step->node.id, &node))
        return transaction_commit(&transaction);
    if (node.facts.mode == step->node.facts.mode)
        node.flags &= ~NODE_MODE_SET;
    if (node.facts.mtime_ns == step->node.facts.mtime_ns)
        node.flags &= ~NODE_MTIME_SET;
    if (stored != NULL && stored->size == node.base.size)
        node.base = *stored;
    node.problem = RESULT_OK;
    send_marks_add(location->send_marks, node.origin.parent);
    journal_settle(location, &node);
    return transaction_commit(&transaction);
}

Result send_attributes(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    const Node *node = &step.node;
    RETURN_UNLESS_OK(IN_TRANSACTION(pass->location->hoard, load(&step, pass, id)));
    gboolean sets_mode = (node->flags & NODE_MODE_SET) && node->facts.mode != node->base.mode;
    gboolean sets_time = (node->flags & NODE_MTIME_SET) != 0;
    /* SFTP would set those of whatever a symlink points at. */
    if (S_ISLNK(node->facts.mode) || (!sets_mode && !sets_time))
        return record(&step, NULL);

    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    RETURN_UNLESS_OK(step_await_readers(&step, node));
    RETURN_UNLESS_OK(pass_check_source(pass));
    RETURN_UNLESS_OK(
        compare_source(pass->remote, step.from, (Expected){node}, &sighting, &finding));
    if (!facts_same_kind(&sighting.facts, &node->base)) {
        RETURN_UNLESS_OK(step_settle_absence(pass, id));
        return RESULT_CHANGED;
    }
    /* Our time on their version could hide that it is another. */
    gboolean is_seen = finding == FOUND_SEEN;
    Facts stored;
    Result result =
        source_set_attributes(pass->remote->source, step.from, sets_mode ? &node->facts.mode : NULL,
                              sets_time && is_seen ? &node->facts.mtime_ns : NULL, &stored);
    RETURN_UNLESS_OK(result.outcome == OUTCOME_ABSENT ? RESULT_CHANGED : result);
    if (!sets_time && S_ISREG(stored.mode))
        stored.mtime_ns = sighting.facts.mtime_ns;
    return record(&step, is_seen ? &stored : NULL);
}
