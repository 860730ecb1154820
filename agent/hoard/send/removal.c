/* Deleting on the source what the user has deleted, if it is still as Hoarder saw it. */
#include <errno.h>

#include "hoard/local/intent.h"
#include "hoard/local/journal.h"
#include "hoard/local/vanish.h"
#include "hoard/send/step.h"

/* Without touching the source. What is still there comes back into the view. */
static int forget(const Step *step, gboolean is_still_there)
{
    Location *location = step->location;
    hoard_begin(location->hoard);
    vanish(location, step->node.id, VANISH_KEEP_CHANGES);
    location_note_sent(location, step->node.origin.parent);
    int error = hoard_commit(location->hoard, 0);
    if (is_still_there)
        pass_note_surprise(step->pass, &step->node.origin);
    return error;
}

static int remove_seen(const Step *step, const Sighting *sighting)
{
    Intent intent = {step->node.id, INTENT_REMOVE, step->node.origin};
    int error = intent_begin(step->location, &intent);
    if (error != 0)
        return error;
    error = source_remove(step->location->source, step->from, sighting);
    return intent_finish(step->location, &intent, error == ENOENT ? EAGAIN : error, NULL);
}

/* Returns 0 once the source has nothing in the folder that the index knows of. */
static int empty_folder(const Step *step)
{
    Hoard *hoard = step->location->hoard;
    hoard_begin(hoard);
    g_autoptr(GArray) children =
        node_collect(db_query(hoard->db, "source-children", "i", step->node.id));
    int outcome = hoard_commit(hoard, 0);
    for (guint i = 0; i < children->len; i++) {
        const Node *child = &g_array_index(children, Node, i);
        int result = node_is_deleted(child) ? remove_node(step->pass, child->id)
                                            : place_node(step->pass, child->id);
        if (result == STEP_CYCLE || result == STEP_PUT_OFF || result == ENETDOWN ||
            result == ECANCELED)
            return result;
        if (result != 0)
            outcome = result == EAGAIN || result == STEP_WAIT || result == STEP_NOTHING ? STEP_WAIT
                                                                                        : STEP_SKIP;
    }
    return outcome;
}

static int remove_folder(const Step *step, const Sighting *sighting)
{
    g_autoptr(GPtrArray) entries = NULL;
    int error = source_list(step->location->source, step->from, NULL, &entries);
    if (error != 0)
        return error == ENOENT ? EAGAIN : error;
    for (guint i = 0; i < entries->len; i++) {
        if (!name_is_temporary(((SourceEntry *)entries->pdata[i])->name))
            return forget(step, TRUE);
    }
    error = remove_seen(step, sighting);
    return error == ENOTEMPTY || error == EEXIST ? forget(step, TRUE) : error;
}

static int load(Step *step, Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    hoard_begin(hoard);
    int result = step_load(step, pass, id);
    if (result == 0 && (step->from == NULL || !node_is_deleted(&step->node)))
        result = STEP_NOTHING;
    /* A file is replaced in one step, so that the source always has a version of it. */
    Node successor;
    if (result == 0 && !S_ISDIR(step->node.base.mode) &&
        node_load_at(hoard, step->node.origin.parent, step->node.origin.name, &successor) &&
        !S_ISDIR(successor.facts.mode))
        result = STEP_NOTHING;
    return hoard_commit(hoard, result != 0 ? result : step_admit(step));
}

static int await_uploads(const Step *step)
{
    hoard_begin(step->location->hoard);
    int result = upload_queue_await_in(step->location->upload_queue, step->node.id);
    return hoard_commit(step->location->hoard, result);
}

static int remove_if_seen(const Step *step)
{
    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    Expected expected = {&step->node, .trusted_size = STEP_TRUSTED_SIZE};
    int result = 0;
    if ((result = step_await_readers(step, &step->node)) != 0 ||
        (result = pass_check_source(step->pass)) != 0 ||
        (result = step_find(step->location, step->from, expected, &sighting, &finding)) != 0)
        return result;
    if (finding != FOUND_SEEN)
        return forget(step, finding == FOUND_UNSEEN);
    return S_ISDIR(step->node.base.mode) ? remove_folder(step, &sighting)
                                         : remove_seen(step, &sighting);
}

static int try_to_remove(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    int result = load(&step, pass, id);
    if (result != 0)
        return result;
    gboolean is_folder = S_ISDIR(step.node.base.mode);
    /* Emptying a folder may move it, or a folder above it. */
    if (is_folder && ((result = empty_folder(&step)) != 0 || (result = await_uploads(&step)) != 0 ||
                      (result = load(&step, pass, id)) != 0))
        return result;
    return remove_if_seen(&step);
}

int remove_node(Pass *pass, gint64 id)
{
    return pass_note(pass, id, try_to_remove(pass, id));
}

int remove_base(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    hoard_begin(pass->location->hoard);
    int result = step_load(&step, pass, id);
    if (result == 0)
        result = step.from != NULL ? step_admit(&step) : STEP_NOTHING;
    result = hoard_commit(pass->location->hoard, result);
    return pass_note(pass, id, result != 0 ? result : remove_if_seen(&step));
}
