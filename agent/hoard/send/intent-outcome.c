#include "hoard/send/intent-outcome.h"

#include "hoard/index/transaction.h"
#include "hoard/send/staging.h"

static Result look_after_move(Remote *remote, const Node *node, const char *from,
                              const Facts *found, gboolean *has_happened)
{
    Facts left;
    if (from == NULL)
        return RESULT_OK;
    RETURN_UNLESS_OK(source_examine(remote->source, from, &left, NULL));
    *has_happened = facts_same_kind(found, &node->base) &&
                    (!facts_same_kind(&left, &node->base) ||
                     (S_ISREG(left.mode) && facts_same_version(found, &node->base) &&
                      !facts_same_version(&left, &node->base)));
    return RESULT_OK;
}

static Result look(Remote *remote, const Intent *intent, Facts *found, gboolean *has_happened)
{
    Hoard *hoard = remote->location->hoard;
    Slot temporary = slot_make(intent->slot.parent, intent->temporary);
    Node node = {0};
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autofree char *path = slot_source_path(hoard, &intent->slot);
    g_autofree char *temporary_path = slot_source_path(hoard, &temporary);
    g_autofree char *from =
        node_load(hoard, intent->node, &node) ? node_source_path(hoard, &node) : NULL;
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    if (path == NULL)
        return RESULT_OK;

    Digest digest = {0};
    gboolean is_upload = intent->kind == INTENT_UPLOAD;
    if (is_upload)
        RETURN_UNLESS_OK(staging_remove_temporary(remote, temporary_path));
    RETURN_UNLESS_OK(source_examine(remote->source, path, found, is_upload ? &digest : NULL));
    if (intent->kind == INTENT_MOVE)
        return look_after_move(remote, &node, from, found, has_happened);
    *has_happened =
        is_upload ? digest_equal(&digest, &intent->digest) && facts_same_kind(found, &node.facts)
        : intent->kind == INTENT_REMOVE ? found->mode == 0
                                        : S_ISDIR(found->mode);
    return RESULT_OK;
}

static Result recover(Remote *remote, const Intent *intent)
{
    Location *location = remote->location;
    Facts found = {0};
    gboolean has_happened = FALSE;
    Result result = look(remote, intent, &found, &has_happened);
    if (result.outcome == OUTCOME_OFFLINE || result.side == SIDE_LOCAL)
        return result;
    if (result.outcome == OUTCOME_CHANGED || source_has_stuck_change(remote->source))
        return RESULT_WAITING;
    /* Where the source will not let us look, the step cannot have happened either. */
    return IN_TRANSACTION(location->hoard, has_happened ? intent_fulfil(location, intent, &found)
                                                        : intent_drop(location, intent));
}

Result intent_finish(Remote *remote, const Intent *intent, Result result, const Facts *stored)
{
    Location *location = remote->location;
    if (result_is_ok(result))
        return IN_TRANSACTION(location->hoard, intent_fulfil(location, intent, stored));
    if (result_is_interruption(result))
        return result;
    /* The step held back, so whatever is there now is somebody else's. */
    Result ending = result.outcome == OUTCOME_CHANGED && intent->kind != INTENT_UPLOAD
                        ? IN_TRANSACTION(location->hoard, intent_drop(location, intent))
                        : recover(remote, intent);
    return ending.outcome == OUTCOME_OFFLINE || result_is_failure(ending) ? ending : result;
}

void intents_recover(Pass *pass)
{
    g_auto(Transaction) transaction = transaction_begin(pass->location->hoard);
    g_autoptr(GArray) intents = intents_list(pass->location);
    if (!pass_require(pass, transaction_commit(&transaction)))
        return;
    for (guint i = 0; i < intents->len && result_is_ok(pass_check_source(pass)); i++) {
        const Intent *intent = &g_array_index(intents, Intent, i);
        /* Other steps may depend on where this one has left things. */
        if (!result_is_ok(pass_note(pass, intent->node, recover(pass->remote, intent))))
            pass->outcome.goes_again = TRUE;
    }
}
