#include "hoard/send/leftovers.h"

#include "hoard/index/temporaries.h"
#include "hoard/index/transaction.h"
#include "hoard/send/upload-queue.h"

/* The name goes from the source before its record does. */
static Result remove_one(Pass *pass, const Temporary *leftover)
{
    Hoard *hoard = pass->location->hoard;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    g_autofree char *path = slot_source_path(hoard, &leftover->slot);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    RETURN_UNLESS_OK(pass_check_source(pass));
    RETURN_UNLESS_OK(staging_remove_temporary(pass->remote, leftover->first_path));
    if (path != NULL && !g_str_equal(path, leftover->first_path))
        RETURN_UNLESS_OK(staging_remove_temporary(pass->remote, path));
    if (source_has_stuck_change(pass->remote->source))
        return RESULT_WAITING;
    transaction = transaction_begin(hoard);
    temporaries_remove(hoard, leftover->slot.name);
    return transaction_commit(&transaction);
}

void leftovers_remove(Pass *pass)
{
    g_autoptr(GHashTable) in_use = g_hash_table_new(g_str_hash, g_str_equal);
    g_auto(Transaction) transaction = transaction_begin(pass->location->hoard);
    upload_queue_review(pass->state->uploads, in_use);
    g_autoptr(GArray) temporaries = temporaries_list(pass->location);
    if (!pass_require(pass, transaction_commit(&transaction)))
        return;
    for (guint i = 0; i < temporaries->len; i++) {
        const Temporary *temporary = &g_array_index(temporaries, Temporary, i);
        Result result = g_hash_table_contains(in_use, temporary->slot.name)
                            ? RESULT_OK
                            : remove_one(pass, temporary);
        if (result.side == SIDE_LOCAL)
            pass_require(pass, result);
        else if (!result_is_ok(result))
            pass_note(pass, 0, RESULT_WAITING);
    }
}
