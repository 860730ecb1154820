/* Getting folders made and names moved, each after whatever is in its way. */
#include <errno.h>

#include "base/path.h"
#include "hoard/local/bundle.h"
#include "hoard/local/intent.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-file.h"
#include "hoard/send/step.h"

/* How long a move waits for the file that takes its old name, as when an editor saves. */
#define SUCCESSOR_WAIT (10 * G_TIME_SPAN_SECOND)

/* How long a mount that ignores case may still find a file under another spelling of its old name.
 */
#define ALIAS_WAIT (10 * G_TIME_SPAN_SECOND)

static gboolean is_moved(const Node *node)
{
    return node_is_on_source(node) && !slot_equal(&node->origin, &node->place);
}

/* Locked. */
static gboolean awaits_successor(Hoard *hoard, const Node *node)
{
    Node successor;
    return is_moved(node) && ABS(g_get_real_time() - node->change) < SUCCESSOR_WAIT &&
           node_load_at(hoard, node->origin.parent, node->origin.name, &successor) &&
           step_is_unfinished(hoard, &successor);
}

/* Locked. Some mounts write on to the old path when a folder moves. */
static int await_uploads(const Step *step)
{
    UploadQueue *upload_queue = step->location->upload_queue;
    gboolean moves_folder = S_ISDIR(step->node.facts.mode) && node_is_on_source(&step->node);
    int result = moves_folder ? upload_queue_await_below(upload_queue, step->node.id) : 0;
    if (result != 0 || !S_ISDIR(step->occupant.base.mode))
        return result;
    return node_is_deleted(&step->occupant)
               ? upload_queue_await_in(upload_queue, step->occupant.id)
               : upload_queue_await_below(upload_queue, step->occupant.id);
}

static int load(Step *step, Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    hoard_begin(hoard);
    int result = step_load(step, pass, id);
    if (result == 0 && (node_is_deleted(&step->node) || step->occupant.id == id))
        result = STEP_NOTHING;
    if (result == 0 && (result = step_admit(step)) == 0 && awaits_successor(hoard, &step->node))
        result = STEP_WAIT;
    return hoard_commit(hoard, result != 0 ? result : await_uploads(step));
}

static int move(const Step *step, const Slot *slot, const char *to, const Sighting *replaced)
{
    Intent intent = {step->node.id, INTENT_MOVE, *slot};
    int error = intent_begin(step->location, &intent);
    if (error != 0)
        return error;
    error = source_move(step->location->source, step->from, to, replaced);
    return intent_finish(step->location, &intent, error, NULL);
}

/* Out of a circle of moves. The name is a plain one, since it stays if the connection goes. */
static int park(Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    g_auto(Step) step = {0};
    g_autofree char *note = g_strdup_printf("moving %04x", g_random_int_range(0, 0x10000));
    hoard_begin(hoard);
    int result = step_load(&step, pass, id);
    g_autofree char *name = path_name_with_note(step.node.origin.name, note);
    Slot slot = slot_make(step.node.origin.parent, name);
    g_autofree char *to = slot_source_path(hoard, &slot);
    if ((result = hoard_commit(hoard, result != 0 || to == NULL ? EAGAIN : 0)) != 0)
        return result;
    result = move(&step, &slot, to, &(Sighting){0});
    int absence = result == ENOENT ? step_settle_absence(pass, id) : 0;
    return absence != 0 ? absence : result;
}

/* A folder that was deleted and made again is one folder, whose files can then be compared. */
static int take_over(const Step *step)
{
    Location *location = step->location;
    Hoard *hoard = location->hoard;
    Node folder;
    Node former;
    hoard_begin(hoard);
    if (!node_load(hoard, step->node.id, &folder) ||
        !node_load(hoard, step->occupant.id, &former) || !node_is_on_source(&former))
        return hoard_commit(hoard, EAGAIN);
    folder.origin = former.origin;
    folder.base = former.base;
    folder.flags |= former.flags & NODE_CHANGED_WITHIN;
    g_autoptr(GArray) children =
        node_collect(db_query(hoard->db, "source-children", "i", former.id));
    for (guint i = 0; i < children->len; i++) {
        Node *child = &g_array_index(children, Node, i);
        child->origin.parent = folder.id;
        journal_settle(location, child);
    }
    former.origin = slot_make(0, "");
    journal_settle(location, &former);
    journal_settle(location, &folder);
    location_note_sent(location, folder.origin.parent);
    return hoard_commit(hoard, 0);
}

static int clear_place(const Step *step)
{
    const Node *occupant = &step->occupant;
    int result = node_is_deleted(occupant) ? remove_node(step->pass, occupant->id)
                                           : place_node(step->pass, occupant->id);
    if (result == STEP_CYCLE)
        return park(step->pass, occupant->id);
    return result > 0 && result != EAGAIN && result != ENETDOWN && result != ECANCELED ? STEP_SKIP
           : result == STEP_NOTHING                                                    ? STEP_WAIT
                                                                                       : result;
}

static int record_as_done(const Step *step, IntentKind kind, const Facts *found)
{
    hoard_begin(step->location->hoard);
    intent_fulfil(step->location, &(Intent){step->node.id, kind, step->node.place}, found);
    return hoard_commit(step->location->hoard, 0);
}

static int make_folder(const Step *step)
{
    Location *location = step->location;
    Facts found;
    int error = source_examine(location->source, step->to, &found, NULL);
    if (error != 0)
        return error;
    if (found.mode != 0) {
        gboolean is_leaving = FALSE;
        if (step_find_twin(step, &is_leaving) != 0)
            return is_leaving ? STEP_WAIT : step_yield(step, NULL);
        /* Two new folders of one name become one, but two repositories must not. */
        if (!S_ISDIR(found.mode) || bundle_is_repository(&step->node))
            return step_yield(step, &found);
        return record_as_done(step, INTENT_MAKE_FOLDER, &found);
    }
    Intent intent = {step->node.id, INTENT_MAKE_FOLDER, step->node.place};
    if ((error = intent_begin(location, &intent)) != 0)
        return error;
    error = source_make_folder(location->source, step->to, &found);
    return intent_finish(location, &intent, error, &found);
}

/* Something that the index has not seen is in the way. */
static int meet_stranger(const Step *step, const Facts *found)
{
    gboolean is_leaving = FALSE;
    gint64 twin = step->occupant.id == 0 ? step_find_twin(step, &is_leaving) : 0;
    if (twin == step->node.id) {
        step->location->aliases_end = g_get_monotonic_time() + ALIAS_WAIT;
        int error = park(step->pass, twin);
        return error != 0 ? error : EAGAIN;
    }
    if (twin != 0)
        return is_leaving ? STEP_WAIT : step_yield(step, NULL);
    Facts left;
    int error = source_examine(step->location->source, step->from, &left, NULL);
    if (error != 0)
        return error;
    gboolean is_same_move =
        left.mode == 0 && (S_ISDIR(found->mode) ? S_ISDIR(step->node.base.mode)
                                                : facts_same_version(found, &step->node.base));
    if (is_same_move)
        return record_as_done(step, INTENT_MOVE, NULL);
    if (facts_same_version(found, &left) && g_get_monotonic_time() < step->location->aliases_end)
        return STEP_WAIT;
    return left.mode == 0 ? ENOENT : step_yield(step, found);
}

static int move_to_place(const Step *step)
{
    Expected expected = {step->occupant.id != 0 ? &step->occupant : NULL,
                         .trusted_size = STEP_TRUSTED_SIZE};
    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    int error = step_find(step->location, step->to, expected, &sighting, &finding);
    if (error != 0)
        return error;
    if (finding == FOUND_UNSEEN)
        return meet_stranger(step, &sighting.facts);
    /* Whatever else has come to be under the old name must not replace anything. */
    if ((error = step_settle_absence(step->pass, step->node.id)) != 0)
        return error;
    return move(step, &step->node.place, step->to, &sighting);
}

static gboolean can_replace(const Step *step)
{
    return node_is_deleted(&step->occupant) && !S_ISDIR(step->occupant.base.mode) &&
           !S_ISDIR(step->node.facts.mode);
}

static int take_place(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    int result = load(&step, pass, id);
    if (result != 0 || step.to == NULL)
        return result != 0 ? result : STEP_NOTHING;
    gboolean is_new = !node_is_on_source(&step.node);
    if (step.occupant.id != 0 && !can_replace(&step)) {
        if (is_new && S_ISDIR(step.node.facts.mode) && node_is_deleted(&step.occupant) &&
            S_ISDIR(step.occupant.base.mode))
            return take_over(&step);
        if ((result = pass_check_source(pass)) != 0 || (result = clear_place(&step)) != 0 ||
            (result = load(&step, pass, id)) != 0)
            return result;
        if (step.occupant.id != 0 || step.to == NULL)
            return EAGAIN;
        is_new = !node_is_on_source(&step.node);
    }
    if (is_new && !S_ISDIR(step.node.facts.mode))
        return STEP_NOTHING;
    if ((result = step_await_readers(&step, &step.occupant)) != 0 ||
        (result = pass_check_source(pass)) != 0)
        return result;

    result = is_new ? make_folder(&step) : move_to_place(&step);
    int absence = result == ENOENT && !is_new ? step_settle_absence(pass, id) : 0;
    if (result == ENOENT && absence == 0)
        absence = step_settle_absence(pass, step.node.place.parent);
    return absence != 0 ? absence : result;
}

int place_node(Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    gpointer earlier = NULL;
    if (g_hash_table_lookup_extended(pass->placed, ID_KEY(id), NULL, &earlier))
        return GPOINTER_TO_INT(earlier);
    Node node;
    hoard_begin(hoard);
    gboolean has_place = node_load(hoard, id, &node) && node.place.parent > 0;
    if (hoard_commit(hoard, 0) != 0 || !has_place)
        return STEP_NOTHING;

    g_hash_table_insert(pass->placed, ID_KEY(id), GINT_TO_POINTER(STEP_CYCLE));
    /* The folders above first, or a folder could be moved into itself. */
    int result = place_node(pass, node.place.parent);
    if (result == STEP_CYCLE) {
        g_hash_table_remove(pass->placed, ID_KEY(id));
        return result;
    }
    result = pass_note(pass, id, take_place(pass, id));
    g_hash_table_insert(pass->placed, ID_KEY(id), GINT_TO_POINTER(result));
    return result;
}
