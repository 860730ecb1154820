#include "hoard/send/staging.h"

#include <string.h>

#include "hoard/index/temporaries.h"
#include "hoard/index/transaction.h"

Expected staging_expect(const Node *node, const Node *occupant, const Digest *digest)
{
    return (Expected){occupant->id != 0 ? occupant : NULL, node, digest, COMPARE_TRUSTED_SIZE};
}

Upload staging_describe(const Node *node, const Node *occupant, const char *to,
                        const Digest *digest, const Sighting *replaced)
{
    Upload upload = {to, .facts = node->facts, .digest = *digest, .replaced = *replaced};
    gboolean is_same_file = occupant->id == node->id && S_ISREG(replaced->facts.mode);
    upload.is_edit = is_same_file && (node->base.mode & S_IWUSR);
    if (is_same_file && !(node->flags & NODE_MODE_SET) && replaced->facts.mode != node->base.mode)
        upload.facts.mode = replaced->facts.mode;
    return upload;
}

/* The record reaches the disk before the name is written, so that no crash leaves that behind. */
static Result record_temporary(Location *location, const StagedUpload *staged)
{
    const Slot *place = &staged->node.place;
    int folder_length = (int)(strlen(staged->to) - strlen(place->name));
    g_autofree char *path = g_strdup_printf("%.*s%s", folder_length, staged->to, staged->temporary);
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    temporaries_add(location, &(Temporary){slot_make(place->parent, staged->temporary), path});
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    return hoard_sync(location->hoard);
}

Result staging_run(Remote *remote, StagedUpload *staged, Precedence precedence)
{
    const Node *node = &staged->node;
    Finding finding = FOUND_NOTHING;
    RETURN_UNLESS_OK(remote_check_connected(remote));
    RETURN_UNLESS_OK(compare_digest_mine(remote->location, node, staged->stop, &staged->digest));
    RETURN_UNLESS_OK(compare_source(remote, staged->to,
                                    staging_expect(node, &staged->occupant, &staged->digest),
                                    &staged->sighting, &finding));
    if (finding == FOUND_MINE || finding == FOUND_UNSEEN)
        return RESULT_OK;
    RETURN_UNLESS_OK(record_temporary(remote->location, staged));

    g_autofree char *content = NULL;
    RETURN_UNLESS_OK(compare_find_mine(remote->location, node, &content));
    Upload upload =
        staging_describe(node, &staged->occupant, staged->to, &staged->digest, &staged->sighting);
    upload.temporary = staged->temporary;
    upload.content = content;
    staged->sent = upload.facts;
    staged->is_staged = TRUE;
    return source_stage(remote->source, &upload, precedence, staged->stop);
}

Result staging_remove_temporary(Remote *remote, const char *path)
{
    Sighting leftover;
    Result result = source_sight(remote->source, path, FALSE, &leftover);
    if (result_is_ok(result) && leftover.facts.mode != 0)
        result = source_remove(remote->source, path, &leftover);
    return result.outcome == OUTCOME_OFFLINE || result.outcome == OUTCOME_CHANGED ? result
                                                                                  : RESULT_OK;
}
