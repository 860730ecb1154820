/* Sending the content of a file or symlink. */
#include <errno.h>

#include "hoard/local/intent.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "hoard/send/step.h"

/* A pass itself writes or reads no more of a file than this. */
#define LARGEST_IN_PASS ((gint64)1 << 20)

/* After a cargo's arrival. Then the source's content is read again. */
#define SIGHTING_LIFETIME (10 * G_TIME_SPAN_SECOND)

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

/* Locked. */
static int check_arrived(Hoard *hoard, const Node *node, const StagedUpload *cargo)
{
    if (cargo->arrival == 0)
        return STEP_PUT_OFF;
    /* The next pass starts these afresh. */
    if (!g_hash_table_contains(hoard->uploads, ID_KEY(node->id)) ||
        node->place.parent != cargo->node.place.parent || cargo->error == ENETDOWN ||
        cargo->error == ECANCELED)
        return EAGAIN;
    return cargo->error == EAGAIN ? STEP_WAIT : 0;
}

static int begin(Step *step, Pass *pass, gint64 id, const StagedUpload **cargo)
{
    Hoard *hoard = pass->location->hoard;
    hoard_begin(hoard);
    int result = step_load(step, pass, id);
    if (result != 0 || (result = check_ready(step)) != 0)
        return hoard_commit(hoard, result);
    *cargo = upload_queue_find(pass->location->upload_queue, id);
    if (*cargo != NULL)
        return hoard_commit(hoard, check_arrived(hoard, &step->node, *cargo));
    g_hash_table_add(hoard->uploads, ID_KEY(id));
    return hoard_commit(hoard, 0);
}

static int end(Location *location, gint64 id, int result)
{
    hoard_begin(location->hoard);
    if (upload_queue_find(location->upload_queue, id) == NULL)
        g_hash_table_remove(location->hoard->uploads, ID_KEY(id));
    return hoard_commit(location->hoard, result);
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

/* Lacks the temporary name and the content. */
static Upload describe(const Node *node, const Node *occupant, const char *to, const Digest *digest,
                       const Sighting *replaced)
{
    Upload upload = {to, .facts = node->facts, .digest = *digest, .replaced = *replaced};
    gboolean is_same_file = occupant->id == node->id && S_ISREG(replaced->facts.mode);
    upload.is_edit = is_same_file && (node->base.mode & S_IWUSR);
    if (is_same_file && !(node->flags & NODE_MODE_SET) && replaced->facts.mode != node->base.mode)
        upload.facts.mode = replaced->facts.mode;
    return upload;
}

static char *find_content(Location *location, const Node *node)
{
    if (!S_ISLNK(node->facts.mode))
        return unsent_path(location, node->id, "");
    hoard_begin(location->hoard);
    char *target = db_get_string(location->hoard->db, "target", "i", node->id);
    hoard_commit(location->hoard, 0);
    return target;
}

static Expected expect(const Node *node, const Node *occupant, const Digest *digest)
{
    return (Expected){occupant->id != 0 ? occupant : NULL, node, digest, STEP_TRUSTED_SIZE};
}

int upload_stage(Location *location, StagedUpload *cargo, Precedence precedence)
{
    const Node *node = &cargo->node;
    Finding finding = FOUND_NOTHING;
    int error = location_is_connected(location) ? 0 : ENETDOWN;
    if (error != 0 ||
        (error = step_digest_mine(location, node, cargo->called_off, &cargo->digest)) != 0 ||
        (error = step_find(location, cargo->to, expect(node, &cargo->occupant, &cargo->digest),
                           &cargo->sighting, &finding)) != 0 ||
        finding == FOUND_MINE || finding == FOUND_UNSEEN ||
        (error = upload_queue_note_staging(location, cargo)) != 0)
        return error;

    g_autofree char *content = find_content(location, node);
    Upload upload = describe(node, &cargo->occupant, cargo->to, &cargo->digest, &cargo->sighting);
    upload.temporary = cargo->temporary;
    upload.content = content;
    cargo->sent = upload.facts;
    cargo->is_staged = TRUE;
    return source_stage(location->source, &upload, precedence, cargo->called_off);
}

static int explain_failure(const Step *step, int error)
{
    int absence = error == ENOENT ? step_settle_absence(step->pass, step->node.place.parent) : 0;
    return absence != 0 ? absence : error;
}

static int transfer(const Step *step, Intent *intent, Upload *upload)
{
    Facts stored;
    Waiter waiter = {.cancellable = progress_cancellable(step->pass->progress)};
    upload->temporary = intent->temporary;
    int error = intent_begin(step->location, intent);
    if (error != 0)
        return error;
    error = source_upload(step->location->source, upload, &waiter, &stored);
    if (error == 0)
        return record(step, intent, &stored, &upload->facts);
    intent_finish(step->location, intent, error, NULL);
    return explain_failure(step, error);
}

static int transfer_whole(const Step *step, Intent *intent, const Upload *upload)
{
    g_autofree char *temporary = name_make_temporary();
    g_autofree char *content = find_content(step->location, &step->node);
    g_strlcpy(intent->temporary, temporary, sizeof intent->temporary);
    Upload whole = *upload;
    whole.content = content;
    return content != NULL ? transfer(step, intent, &whole) : EAGAIN;
}

static int land(const Step *step, Intent *intent, Upload *upload, const StagedUpload *cargo)
{
    g_strlcpy(intent->temporary, cargo->temporary, sizeof intent->temporary);
    upload->facts = cargo->sent;
    upload->is_staged = TRUE;
    int result = cargo->is_staged ? transfer(step, intent, upload) : EAGAIN;
    upload_queue_drop(step->location->upload_queue, step->node.id, result == 0);
    return result;
}

static gboolean sighting_is_usable(const Step *step, const StagedUpload *cargo)
{
    return g_str_equal(cargo->to, step->to) && !cargo->has_twin &&
           g_get_monotonic_time() - cargo->arrival < SIGHTING_LIFETIME;
}

/* `cargo` has arrived, or is NULL. */
static int send_content(const Step *step, const StagedUpload *cargo)
{
    const Node *node = &step->node;
    Intent intent = {node->id, INTENT_UPLOAD, node->place};
    Expected expected = expect(node, &step->occupant, &intent.digest);
    if (cargo != NULL) {
        intent.digest = cargo->digest;
        expected.earlier = sighting_is_usable(step, cargo) ? &cargo->sighting : NULL;
    }
    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    int result = 0;
    if ((result = step_await_readers(step, &step->occupant)) != 0 ||
        (result = step_claim_place(step)) != 0 || (result = pass_check_source(step->pass)) != 0 ||
        (cargo == NULL &&
         (result = step_digest_mine(step->location, node, NULL, &intent.digest)) != 0) ||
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
    Upload upload = describe(node, &step->occupant, step->to, &intent.digest, &sighting);
    return cargo != NULL ? land(step, &intent, &upload, cargo)
                         : transfer_whole(step, &intent, &upload);
}

/* Returns 0 if what is left to do is quick. */
static int prepare(Step *step, Pass *pass, gint64 id, const StagedUpload **cargo)
{
    UploadQueue *upload_queue = pass->location->upload_queue;
    int result = begin(step, pass, id, cargo);
    if (result == 0 && *cargo != NULL && (result = (*cargo)->error) != 0) {
        upload_queue_drop(upload_queue, id, FALSE);
        return explain_failure(step, result);
    }
    if (result != 0 || *cargo != NULL || !S_ISREG(step->node.facts.mode) ||
        MAX(step->node.facts.size, step->occupant.base.size) <= LARGEST_IN_PASS ||
        (result = pass_check_source(pass)) != 0)
        return result;
    gboolean is_leaving = FALSE;
    gboolean has_twin = step->occupant.id == 0 && step_find_twin(step, &is_leaving) != 0;
    return upload_queue_dispatch(upload_queue, &step->node, &step->occupant, step->to, has_twin);
}

int upload_prepare(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    const StagedUpload *cargo = NULL;
    int result = prepare(&step, pass, id, &cargo);
    return end(pass->location, id, result != 0 ? result : STEP_NOTHING);
}

int upload_node(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    const StagedUpload *cargo = NULL;
    int result = prepare(&step, pass, id, &cargo);
    return end(pass->location, id, result != 0 ? result : send_content(&step, cargo));
}
