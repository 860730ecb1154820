#include "hoard/local/intent.h"

#include "base/log.h"
#include "hoard/index/pins.h"
#include "hoard/index/transaction.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "hoard/local/vanish.h"

#define MOVE_WAIT (2 * G_TIME_SPAN_SECOND)
#define MOVE_STEP (10 * G_TIME_SPAN_MILLISECOND)

static void log_intent(Location *location, const Intent *intent, const char *state)
{
    static const char *const kinds[] = {[INTENT_UPLOAD] = "upload",
                                        [INTENT_MAKE_FOLDER] = "new folder",
                                        [INTENT_MOVE] = "move",
                                        [INTENT_REMOVE] = "removal"};
    log_detail("intent", location->name, intent->slot.name, "%s of node %" G_GINT64_FORMAT " %s",
               (guint)intent->kind < G_N_ELEMENTS(kinds) ? kinds[intent->kind] : "step",
               intent->node, state);
}

static Result add(Location *location, const Intent *intent)
{
    Node node;
    if (!node_load(location->hoard, intent->node, &node) || node.change == 0)
        return RESULT_CHANGED;
    intents_add(location, intent);
    log_intent(location, intent, "begins");
    return RESULT_OK;
}

Result intent_begin(Location *location, const Intent *intent)
{
    RETURN_UNLESS_OK(IN_TRANSACTION(location->hoard, add(location, intent)));
    Result result = hoard_sync(location->hoard);
    if (!result_is_ok(result))
        log_failure("dropping an intent",
                    IN_TRANSACTION(location->hoard, intent_drop(location, intent)));
    return result;
}

static void carry_pin(Location *location, const Node *node)
{
    Node former = {.place = node->origin};
    Node successor;
    if (S_ISDIR(node->facts.mode) ||
        node_load_at(location->hoard, former.place.parent, former.place.name, &successor))
        return;
    g_autofree char *from = location_path_of(location, &former);
    g_autofree char *to = location_path_of(location, node);
    pins_move(location, from, to);
}

static void arrive(Location *location, Node *node, const Intent *intent, const Facts *stored)
{
    if (intent->kind == INTENT_MOVE)
        carry_pin(location, node);
    node->origin = intent->slot;
    /* Its content was lost here, so the view shows the source's. */
    if (intent->kind == INTENT_UPLOAD && S_ISREG(node->facts.mode) && node->copy == COPY_NONE &&
        !node_is_deleted(node)) {
        node_adopt(node, stored);
        view_cache_invalidate_node(location->view_cache, node->id);
    }
    if (intent->kind != INTENT_MOVE) {
        node->base = *stored;
        node->digest = intent->digest;
    } else if (S_ISREG(node->base.mode)) {
        node->base.ctime_ns = CTIME_UNKNOWN;
    }
    if (S_ISLNK(node->facts.mode))
        unsent_discard(location, node);
}

Result intent_fulfil(Location *location, const Intent *intent, const Facts *stored)
{
    Hoard *hoard = location->hoard;
    Node node;
    Node folder;
    intents_remove(hoard, intent->node);
    log_intent(location, intent, "is done");
    send_marks_add(location->send_marks, intent->slot.parent);
    if (node_load_from(hoard, &intent->slot, &node) && node.id != intent->node)
        RETURN_UNLESS_OK(vanish(location, node.id, VANISH_KEEP_CHANGES));
    if (!node_load(hoard, intent->node, &node))
        return RESULT_OK;
    send_marks_add(location->send_marks, node.origin.parent);
    node.problem = RESULT_OK;
    /* What left the view unasked stays on the source, as a file that the index has yet to see. */
    if (intent->kind == INTENT_REMOVE ||
        (node_is_deleted(&node) && !(node.flags & NODE_DELETION_ASKED)))
        node.origin = slot_make(0, "");
    else if (node_load(hoard, intent->slot.parent, &folder) && node_is_on_source(&folder))
        arrive(location, &node, intent, stored);
    journal_settle(location, &node);
    return RESULT_OK;
}

Result intent_drop(Location *location, const Intent *intent)
{
    Node node;
    intents_remove(location->hoard, intent->node);
    log_intent(location, intent, "did not happen");
    if (node_load(location->hoard, intent->node, &node))
        journal_settle(location, &node);
    return RESULT_OK;
}

gboolean intent_await_move(Location *location, gint64 id, const char *path)
{
    for (gint64 deadline = g_get_monotonic_time() + MOVE_WAIT;; g_usleep(MOVE_STEP)) {
        g_auto(Transaction) transaction = transaction_begin(location->hoard);
        g_autofree char *current = node_source_path_by_id(location->hoard, id);
        gboolean is_moving = intents_has_move(location);
        if (!log_failure("looking for a move", transaction_commit(&transaction)))
            return FALSE;
        if (g_strcmp0(current, path) != 0 || !is_moving || g_get_monotonic_time() > deadline)
            return current != NULL && !g_str_equal(current, path);
    }
}
