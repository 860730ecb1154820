#include "hoard/send/upload.h"

#include "hoard/index/temporaries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-files.h"
#include "hoard/local/recovery.h"
#include "hoard/local/unsent.h"
#include "hoard/send/intent-outcome.h"
#include "hoard/send/step.h"
#include "hoard/send/upload-queue.h"
#include "source/common/names.h"

/* A pass itself writes or reads no more of a file than this. */
#define LARGEST_IN_PASS ((gint64)1 << 20)

/* After an upload was staged. Then the source's content is read again. */
#define SIGHTING_LIFETIME (10 * G_TIME_SPAN_SECOND)

/* Locked. */
static Result check_ready(Step *step)
{
    Hoard *hoard = step->location->hoard;
    Node *node = &step->node;
    const Node *occupant = &step->occupant;
    if (node_is_deleted(node) || (node->copy != COPY_UNSENT && node_is_on_source(node)))
        return RESULT_NOTHING_TO_DO;
    RETURN_UNLESS_OK(step_admit(step));
    if (step_is_unfinished(hoard, node))
        return RESULT_WAITING;
    if (!open_files_has(hoard, node->id))
        RETURN_UNLESS_OK(recovery_settle_file(step->location, node));
    if (S_ISREG(node->facts.mode) && node->copy != COPY_UNSENT)
        return RESULT_WAITING;
    RETURN_UNLESS_OK(recovery_require_on_disk(step->location, node));
    /* If its place is not ready, the step that should have seen to that has said why. */
    gboolean has_place =
        node_is_on_source(node)
            ? occupant->id == node->id
            : step->to != NULL && (occupant->id == 0 ||
                                   (node_is_deleted(occupant) && !S_ISDIR(occupant->base.mode)));
    return has_place ? RESULT_OK : RESULT_NOTHING_TO_DO;
}

/* Locked. */
static Result begin(Step *step, Pass *pass, gint64 id, const StagedUpload **staged)
{
    RETURN_UNLESS_OK(step_load(step, pass, id));
    RETURN_UNLESS_OK(check_ready(step));
    *staged = upload_queue_find(pass->state->uploads, id);
    if (*staged != NULL)
        return upload_queue_check(pass->state->uploads, *staged);
    g_hash_table_add(pass->location->hoard->uploads, ID_KEY(id));
    return RESULT_OK;
}

static Result end(Pass *pass, gint64 id, Result result)
{
    g_auto(Transaction) transaction = transaction_begin(pass->location->hoard);
    if (upload_queue_find(pass->state->uploads, id) == NULL)
        g_hash_table_remove(pass->location->hoard->uploads, ID_KEY(id));
    return result;
}

static Result check_untouched(Hoard *hoard, gint64 id)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return g_hash_table_contains(hoard->uploads, ID_KEY(id)) ? RESULT_OK : RESULT_WAITING;
}

/* `sent` is what the source was given of the attributes, or NULL if it had the content already. */
static Result record(const Step *step, const Intent *intent, const Facts *stored, const Facts *sent)
{
    Location *location = step->location;
    Hoard *hoard = location->hoard;
    gboolean is_too_fresh = source_is_too_fresh(step->remote->source, stored);
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Result result = intent_fulfil(location, intent, stored);
    if (!result_is_ok(result) || !node_load(hoard, intent->node, &node) ||
        !node_is_on_source(&node))
        return transaction_end(&transaction, result);
    if (sent != NULL && (node.flags & NODE_MODE_SET) && node.facts.mode == sent->mode)
        node.flags &= ~NODE_MODE_SET;
    else if (sent != NULL && !(node.flags & NODE_MODE_SET))
        node.facts.mode = sent->mode;
    if (sent != NULL && node.facts.mtime_ns == sent->mtime_ns)
        node.flags &= ~NODE_MTIME_SET;
    node.flags &= ~NODE_RECHECK;
    if (S_ISREG(node.facts.mode)) {
        node.flags |= NODE_JUST_SENT | (is_too_fresh ? NODE_RECHECK : 0);
        if (g_hash_table_contains(hoard->uploads, ID_KEY(node.id)))
            result = unsent_to_copy(location, &node);
    }
    journal_settle(location, &node);
    /* The source has it, even if it must stay an unsent file here for now. */
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    return result;
}

static Result explain_failure(const Step *step, Result result)
{
    if (result.outcome == OUTCOME_ABSENT)
        RETURN_UNLESS_OK(step_settle_absence(step->pass, step->node.place.parent));
    return result;
}

static Result transfer(const Step *step, Intent *intent, Upload *upload)
{
    Facts stored;
    Waiter waiter = {.cancellable = progress_cancellable(step->pass->progress)};
    upload->temporary = intent->temporary;
    RETURN_UNLESS_OK(intent_begin(step->location, intent));
    Result result = source_upload(step->remote->source, upload, &waiter, &stored);
    if (result_is_ok(result))
        return record(step, intent, &stored, &upload->facts);
    return explain_failure(step, intent_finish(step->remote, intent, result, NULL));
}

static Result transfer_whole(const Step *step, Intent *intent, const Upload *upload)
{
    g_autofree char *temporary = temporaries_make_name(step->location->hoard);
    g_autofree char *content = NULL;
    RETURN_UNLESS_OK(compare_find_mine(step->location, &step->node, &content));
    g_strlcpy(intent->temporary, temporary, sizeof intent->temporary);
    Upload whole = *upload;
    whole.content = content;
    return transfer(step, intent, &whole);
}

static Result transfer_staged(const Step *step, Intent *intent, Upload *upload,
                              const StagedUpload *staged)
{
    g_strlcpy(intent->temporary, staged->temporary, sizeof intent->temporary);
    upload->facts = staged->sent;
    upload->is_staged = TRUE;
    Result result = staged->is_staged ? transfer(step, intent, upload) : RESULT_CHANGED;
    g_auto(Transaction) transaction = transaction_begin(step->location->hoard);
    if (result_is_ok(result))
        temporaries_remove(step->location->hoard, intent->temporary);
    upload_queue_drop(step->pass->state->uploads, step->node.id);
    return transaction_end(&transaction, result);
}

static gboolean sighting_is_usable(const Step *step, const StagedUpload *staged)
{
    return g_str_equal(staged->to, step->to) && !staged->has_twin &&
           g_get_monotonic_time() - staged->end_time < SIGHTING_LIFETIME;
}

/* `staged` has ended, or is NULL. */
static Result send_content(const Step *step, const StagedUpload *staged)
{
    const Node *node = &step->node;
    Intent intent = {node->id, INTENT_UPLOAD, node->place};
    Expected expected = staging_expect(node, &step->occupant, &intent.digest);
    RETURN_UNLESS_OK(step_await_readers(step, &step->occupant));
    RETURN_UNLESS_OK(step_claim_place(step));
    RETURN_UNLESS_OK(pass_check_source(step->pass));
    if (staged == NULL) {
        RETURN_UNLESS_OK(compare_digest_mine(step->location, node, NULL, &intent.digest));
    } else {
        intent.digest = staged->digest;
        expected.earlier = sighting_is_usable(step, staged) ? &staged->sighting : NULL;
    }
    RETURN_UNLESS_OK(check_untouched(step->location->hoard, node->id));
    Sighting sighting;
    Finding finding = FOUND_NOTHING;
    RETURN_UNLESS_OK(compare_source(step->remote, step->to, expected, &sighting, &finding));

    Twin twin = {0};
    if (finding != FOUND_NOTHING && expected.seen == NULL)
        RETURN_UNLESS_OK(step_find_twin(step, &twin));
    if (twin.id != 0)
        return step_yield_to_twin(step, &twin);
    if (finding == FOUND_UNSEEN)
        return step_yield(step, &sighting.facts);
    if (finding == FOUND_MINE)
        return record(step, &intent, &sighting.facts, NULL);
    Upload upload = staging_describe(node, &step->occupant, step->to, &intent.digest, &sighting);
    return staged != NULL ? transfer_staged(step, &intent, &upload, staged)
                          : transfer_whole(step, &intent, &upload);
}

static Result drop_failed(const Step *step, const StagedUpload *staged)
{
    Result result = staged->result;
    g_auto(Transaction) transaction = transaction_begin(step->location->hoard);
    upload_queue_drop(step->pass->state->uploads, step->node.id);
    transaction_clear(&transaction);
    return explain_failure(step, result);
}

/* OK if what is left to do is quick. */
static Result prepare(Step *step, Pass *pass, gint64 id, const StagedUpload **staged)
{
    Hoard *hoard = pass->location->hoard;
    RETURN_UNLESS_OK(IN_TRANSACTION(hoard, begin(step, pass, id, staged)));
    if (*staged != NULL)
        return result_is_ok((*staged)->result) ? RESULT_OK : drop_failed(step, *staged);
    if (!S_ISREG(step->node.facts.mode) ||
        MAX(step->node.facts.size, step->occupant.base.size) <= LARGEST_IN_PASS)
        return RESULT_OK;
    RETURN_UNLESS_OK(pass_check_source(pass));
    Twin twin = {0};
    if (step->occupant.id == 0)
        RETURN_UNLESS_OK(step_find_twin(step, &twin));
    return IN_TRANSACTION(hoard, upload_queue_add(pass->state->uploads, &step->node,
                                                  &step->occupant, step->to, twin.id != 0));
}

Result upload_prepare(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    const StagedUpload *staged = NULL;
    Result result = prepare(&step, pass, id, &staged);
    return end(pass, id, result_is_ok(result) ? RESULT_NOTHING_TO_DO : result);
}

Result upload_node(Pass *pass, gint64 id)
{
    g_auto(Step) step = {0};
    const StagedUpload *staged = NULL;
    Result result = prepare(&step, pass, id, &staged);
    return end(pass, id, result_is_ok(result) ? send_content(&step, staged) : result);
}
