#include "hoard/send/step.h"

#include "hoard/index/intents.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/bundle.h"
#include "hoard/local/conflict-copy.h"
#include "hoard/local/open-files.h"
#include "hoard/local/vanish.h"
#include "hoard/pull/health.h"
#include "source/calls/reads.h"
#include "source/common/names.h"

/* A file that stays open, but was closed once and then left alone for this long, is done. */
#define REST_TIME (10 * G_TIME_SPAN_SECOND)

Result step_load(Step *step, Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    step_clear(step);
    *step = (Step){pass, pass->remote, pass->location};
    Node *node = &step->node;
    if (!node_load(hoard, id, node) || node->change == 0)
        return RESULT_NOTHING_TO_DO;
    if (!node_is_deleted(node))
        node_load_from(hoard, &node->place, &step->occupant);
    step->from = node_source_path(hoard, node);
    step->to = slot_source_path(hoard, &node->place);
    return RESULT_OK;
}

Result step_admit(const Step *step)
{
    const Node *node = &step->node;
    const Change *change = pass_find_change(step->pass, node->id);
    if (change == NULL || intents_has(step->location->hoard, node->id))
        return RESULT_WAITING;
    if (!result_is_ok(change->node.problem) && !result_is_ok(node->problem) &&
        !step->pass->options.retries_refusals)
        return RESULT_SKIPPED;
    if (change->group == NULL)
        return RESULT_OK;
    /* A group goes as it was at one moment. */
    if (node->change != change->node.change)
        return RESULT_WAITING;
    return g_atomic_int_get(&change->group->is_stalled) ? RESULT_NOTHING_TO_DO : RESULT_OK;
}

void step_clear(Step *step)
{
    g_clear_pointer(&step->from, g_free);
    g_clear_pointer(&step->to, g_free);
}

gboolean step_is_unfinished(Hoard *hoard, const Node *node)
{
    const OpenFile *file = open_files_find(hoard, node->id);
    if (file == NULL || (file->writers == 0 && !file->is_dirty))
        return FALSE;
    if (file->is_dirty || node->facts.size == 0)
        return TRUE;
    return !file->is_synced && ABS(g_get_real_time() - node->change) < REST_TIME;
}

gboolean step_opens_folder(const Node *node)
{
    return S_ISDIR(node->facts.mode) && (node->flags & NODE_MODE_SET) && !node_is_deleted(node) &&
           node_is_on_source(node) && (node->facts.mode & ~node->base.mode & S_IRWXU);
}

Result step_await_readers(const Step *step, const Node *node)
{
    Hoard *hoard = step->location->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return open_files_are_streaming(hoard, node->id) ? RESULT_WAITING : RESULT_OK;
}

Result step_claim_place(const Step *step)
{
    g_autofree char *name = name_fold(step->node.place.name);
    char *key = g_strdup_printf("%" G_GINT64_FORMAT "/%s", step->node.place.parent, name);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&step->pass->lock);
    return g_hash_table_add(step->pass->claimed, key) ? RESULT_OK : RESULT_WAITING;
}

static GHashTable *fold_names(Hoard *hoard, gint64 folder)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(DbRows) rows = nodes_source_children(hoard, folder);
    for (Node node; node_next(rows, &node);)
        g_hash_table_insert(names, name_fold(node.origin.name), ID_KEY(node.id));
    return names;
}

Result step_find_twin(const Step *step, Twin *twin)
{
    Hoard *hoard = step->location->hoard;
    const Slot *place = &step->node.place;
    g_autofree char *name = name_fold(place->name);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    GHashTable *names = g_hash_table_lookup(step->pass->twins, ID_KEY(place->parent));
    if (names == NULL) {
        names = fold_names(hoard, place->parent);
        g_hash_table_insert(step->pass->twins, ID_KEY(place->parent), names);
    }
    Node node;
    gboolean is_found = node_load(hoard, KEY_ID(g_hash_table_lookup(names, name)), &node) &&
                        node.origin.parent == place->parent && !slot_equal(&node.origin, place);
    *twin = is_found ? (Twin){node.id, node_is_moved(&node)} : (Twin){0};
    return transaction_commit(&transaction);
}

/* Locked. */
static Result move_aside(const Step *step, const Facts *theirs, gboolean is_mere_index)
{
    Location *location = step->location;
    Hoard *hoard = location->hoard;
    const Slot *place = &step->node.place;
    Node node;
    if (!node_load(hoard, step->node.id, &node) || !slot_equal(&node.place, place))
        return RESULT_OK;
    if (step->occupant.id != 0)
        RETURN_UNLESS_OK(vanish(location, step->occupant.id, VANISH_KEEP_ALL));
    if (!node_load(hoard, step->node.id, &node) || node_is_deleted(&node))
        return RESULT_OK;
    Slot copy = is_mere_index ? bundle_name_replaced_index(place->parent)
                              : conflict_copy_name(hoard, place, S_ISDIR(node.facts.mode));
    conflict_copy_move(location, &node, &copy, !is_mere_index);
    send_marks_add(location->send_marks, place->parent);
    /* At once, or an editor would see its file deleted. */
    if (theirs != NULL && S_ISREG(theirs->mode)) {
        node = node_make(location->id, *place, theirs);
        node_save(hoard, &node);
    }
    return RESULT_OK;
}

Result step_yield(const Step *step, const Facts *theirs)
{
    const Change *change = pass_find_change(step->pass, step->node.id);
    const ChangeGroup *group =
        change != NULL && !S_ISDIR(change->node.facts.mode) ? change->group : NULL;
    gboolean is_checked = group != NULL && group->needs_check;
    GHashTable *hesitated = step->pass->state->hesitated;
    g_auto(Transaction) transaction = transaction_begin(step->location->hoard);
    /* They have changed the bundle since its check. The next one may set it apart as a whole. */
    if (is_checked && g_hash_table_add(hesitated, ID_KEY(step->node.id)))
        return RESULT_CHANGED;
    g_hash_table_remove(hesitated, ID_KEY(step->node.id));
    RETURN_UNLESS_OK(
        transaction_end(&transaction, move_aside(step, theirs, group != NULL && !is_checked)));
    pass_note_surprise(step->pass, &step->node.place);
    return RESULT_CHANGED;
}

Result step_yield_to_twin(const Step *step, const Twin *twin)
{
    return twin->is_leaving ? RESULT_WAITING : step_yield(step, NULL);
}

Result step_settle_absence(Pass *pass, gint64 id)
{
    Location *location = pass->location;
    Hoard *hoard = location->hoard;
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autofree char *path = node_load(hoard, id, &node) ? node_source_path(hoard, &node) : NULL;
    RETURN_UNLESS_OK(transaction_end(&transaction, path != NULL ? RESULT_OK : RESULT_CHANGED));
    if (id == location->root)
        return RESULT_OK;
    Facts found = {0};
    RETURN_UNLESS_OK(source_examine(pass->remote->source, path, &found, NULL));
    if (facts_same_kind(&found, &node.base))
        return RESULT_OK;
    RETURN_UNLESS_OK(step_settle_absence(pass, node.origin.parent));
    /* A source that has just gone can look as if its files had. */
    RETURN_UNLESS_OK(health_check(pass->remote, HEALTH_QUICK));
    transaction = transaction_begin(hoard);
    send_marks_add(location->send_marks, node.origin.parent);
    hoard_notify_changed(hoard);
    RETURN_UNLESS_OK(transaction_end(&transaction, vanish(location, id, VANISH_KEEP_CHANGES)));
    return RESULT_CHANGED;
}
