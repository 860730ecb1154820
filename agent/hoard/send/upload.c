/* Sending the content of a file or symlink. */
#include <errno.h>

#include "hoard/journal.h"
#include "hoard/send/intent.h"
#include "hoard/send/step.h"
#include "hoard/unsent.h"

/* Locked. */
static int check_ready(const Step *step)
{
    Hoard *hoard = step->location->hoard;
    const Node *node = &step->node;
    const Node *occupant = &step->occupant;
    if (node_is_deleted(node) || (node->copy != COPY_UNSENT && node_is_on_source(node)))
        return STEP_NOTHING;
    int result = step_admit(step);
    if (result != 0)
        return result;
    if (step_is_unfinished(hoard, node) || (S_ISREG(node->facts.mode) && node->copy != COPY_UNSENT))
        return STEP_WAIT;
    /* If its place is not ready, the step that should have seen to that has said why. */
    gboolean has_place =
        node_is_on_source(node)
            ? occupant->id == node->id
            : step->to != NULL && (occupant->id == 0 ||
                                   (node_is_deleted(occupant) && !S_ISDIR(occupant->base.mode)));
    return has_place ? 0 : STEP_NOTHING;
}

static int begin(Step *step, Pass *pass, gint64 id, char **content)
{
    Hoard *hoard = pass->location->hoard;
    hoard_begin(hoard);
    int result = step_load(step, pass, id);
    if (result != 0 || (result = check_ready(step)) != 0)
        return hoard_commit(hoard, result);
    *content = S_ISLNK(step->node.facts.mode) ? db_get_string(hoard->db, "target", "i", id)
                                              : unsent_path(pass->location, id, "");
    g_hash_table_add(hoard->uploads, ID_KEY(id));
    return hoard_commit(hoard, 0);
}

static int check_untouched(Hoard *hoard, gint64 id)
{
    hoard_begin(hoard);
    return hoard_commit(hoard, g_hash_table_contains(hoard->uploads, ID_KEY(id)) ? 0 : STEP_WAIT);
}

/* `sent` is what the source was given of the attributes, or NULL if it had the content already. */
static int record(const Step *step, const Intent *intent, const Facts *stored, const Facts *sent)
{
    Location *location = step->location;
    Hoard *hoard = location->hoard;
    Node node;
    hoard_begin(hoard);
    intent_fulfil(location, intent, stored);
    if (!node_load(hoard, intent->node, &node) || !node_is_on_source(&node))
        return hoard_commit(hoard, 0);
    if (sent != NULL && (node.flags & NODE_MODE_SET) && node.facts.mode == sent->mode)
        node.flags &= ~NODE_MODE_SET;
    else if (sent != NULL && !(node.flags & NODE_MODE_SET))
        node.facts.mode = sent->mode;
    if (sent != NULL && node.facts.mtime_ns == sent->mtime_ns)
        node.flags &= ~NODE_MTIME_SET;
    node.flags &= ~NODE_RECHECK;
    int error = 0;
    if (S_ISREG(node.facts.mode)) {
        node.flags |= NODE_JUST_SENT | (facts_are_too_fresh(stored) ? NODE_RECHECK : 0);
        if (g_hash_table_contains(hoard->uploads, ID_KEY(node.id)))
            error = unsent_to_copy(location, &node);
    }
    journal_settle(location, &node);
    return hoard_commit(hoard, error);
}

static int transfer(const Step *step, Intent *intent, const char *content, const Sighting *replaced)
{
    const Node *node = &step->node;
    g_autofree char *temporary = name_make_temporary();
    g_strlcpy(intent->temporary, temporary, sizeof intent->temporary);
    Upload upload = {step->to, temporary, content, node->facts, intent->digest, *replaced};
    gboolean is_same_file = step->occupant.id == node->id && S_ISREG(replaced->facts.mode);
    upload.is_edit = is_same_file && (node->base.mode & S_IWUSR);
    if (is_same_file && !(node->flags & NODE_MODE_SET) && replaced->facts.mode != node->base.mode)
        upload.facts.mode = replaced->facts.mode;

    Facts stored;
    Waiter waiter = {.cancellable = errand_cancellable(step->pass->errand)};
    int error = intent_begin(step->location, intent);
    if (error != 0)
        return error;
    error = source_upload(step->location->source, &upload, &waiter, &stored);
    if (error == 0)
        return record(step, intent, &stored, &upload.facts);
    intent_finish(step->location, intent, error, NULL);
    int absence = error == ENOENT ? step_settle_absence(step->pass, node->place.parent) : 0;
    return absence != 0 ? absence : error;
}

static int send_content(const Step *step, const char *content)
{
    const Node *node = &step->node;
    Intent intent = {node->id, INTENT_UPLOAD, node->place};
    Expected expected = {step->occupant.id != 0 ? &step->occupant : NULL, node, &intent.digest,
                         STEP_TRUSTED_SIZE};
    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    int result = 0;
    if ((result = step_await_readers(step, &step->occupant)) != 0 ||
        (result = step_claim_place(step)) != 0 || (result = pass_check_source(step->pass)) != 0 ||
        (result = step_digest_mine(step->location, node, &intent.digest)) != 0 ||
        (result = check_untouched(step->location->hoard, node->id)) != 0 ||
        (result = step_find(step->location, step->to, expected, &sighting, &finding)) != 0)
        return result;

    gboolean is_leaving = FALSE;
    if (finding != FOUND_NOTHING && expected.seen == NULL && step_find_twin(step, &is_leaving) != 0)
        return is_leaving ? STEP_WAIT : step_yield(step, NULL);
    if (finding == FOUND_UNSEEN)
        return step_yield(step, &sighting.facts);
    if (finding == FOUND_MINE)
        return record(step, &intent, &sighting.facts, NULL);
    return transfer(step, &intent, content, &sighting);
}

int upload_node(Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    g_auto(Step) step = {0};
    g_autofree char *content = NULL;
    int result = begin(&step, pass, id, &content);
    if (result == 0)
        result = send_content(&step, content);
    hoard_begin(hoard);
    g_hash_table_remove(hoard->uploads, ID_KEY(id));
    return hoard_commit(hoard, result);
}
