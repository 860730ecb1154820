/* Sending a mode or a time that was set on its own. */
#include <errno.h>

#include "hoard/local/journal.h"
#include "hoard/send/step.h"

#define ATTRIBUTE_FLAGS (NODE_MODE_SET | NODE_MTIME_SET)

static int load(Step *step, Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    const Node *node = &step->node;
    hoard_begin(hoard);
    int result = step_load(step, pass, id);
    if (result == 0 && (!(node->flags & ATTRIBUTE_FLAGS) || node->copy == COPY_UNSENT ||
                        node_is_deleted(node) || step->from == NULL))
        result = STEP_NOTHING;
    if (result == 0 && (result = step_admit(step)) == 0 && step_is_unfinished(hoard, node))
        result = STEP_WAIT;
    /* A folder gets its own mode only once it is filled. */
    if (result == 0 && S_ISDIR(node->facts.mode) && !step_opens_folder(node))
        result = upload_queue_await_in(pass->location->upload_queue, id);
    return hoard_commit(hoard, result);
}

/* `stored` is NULL if the source has a version that the index has yet to see. */
static int record(const Step *step, const Facts *stored)
{
    Location *location = step->location;
    Node node;
    hoard_begin(location->hoard);
    if (!node_load(location->hoard, step->node.id, &node))
        return hoard_commit(location->hoard, 0);
    if (node.facts.mode == step->node.facts.mode)
        node.flags &= ~NODE_MODE_SET;
    if (node.facts.mtime_ns == step->node.facts.mtime_ns)
        node.flags &= ~NODE_MTIME_SET;
    if (stored != NULL && stored->size == node.base.size)
        node.base = *stored;
    node.problem = 0;
    location_note_sent(location, node.origin.parent);
    journal_settle(location, &node);
    return hoard_commit(location->hoard, 0);
}

int send_attributes(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    const Node *node = &step.node;
    int result = load(&step, pass, id);
    if (result != 0)
        return result;
    gboolean sets_mode = (node->flags & NODE_MODE_SET) && node->facts.mode != node->base.mode;
    gboolean sets_time = (node->flags & NODE_MTIME_SET) != 0;
    /* SFTP would set those of whatever a symlink points at. */
    if (S_ISLNK(node->facts.mode) || (!sets_mode && !sets_time))
        return record(&step, NULL);

    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    if ((result = step_await_readers(&step, node)) != 0 ||
        (result = pass_check_source(pass)) != 0 ||
        (result = step_find(pass->location, step.from, (Expected){node}, &sighting, &finding)) != 0)
        return result;
    if (!facts_same_kind(&sighting.facts, &node->base)) {
        result = step_settle_absence(pass, id);
        return result != 0 ? result : EAGAIN;
    }
    /* Our time on their version could hide that it is another. */
    gboolean is_seen = finding == FOUND_SEEN;
    Facts stored;
    result = source_set_attributes(pass->location->source, step.from,
                                   sets_mode ? &node->facts.mode : NULL,
                                   sets_time && is_seen ? &node->facts.mtime_ns : NULL, &stored);
    if (result != 0)
        return result == ENOENT ? EAGAIN : result;
    if (!sets_time && S_ISREG(stored.mode))
        stored.mtime_ns = sighting.facts.mtime_ns;
    return record(&step, is_seen ? &stored : NULL);
}
