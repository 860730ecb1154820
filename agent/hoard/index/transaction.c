#include "hoard/index/transaction.h"

Transaction transaction_begin(Hoard *hoard)
{
    hoard_begin(hoard);
    return (Transaction){hoard};
}

Result transaction_end(Transaction *transaction, Result result)
{
    if (result_is_failure(result) && !db_has_failed(transaction->hoard->db)) {
        transaction_clear(transaction);
        return result;
    }
    RETURN_UNLESS_OK(result_from_local(hoard_commit(g_steal_pointer(&transaction->hoard), 0)));
    return result;
}

Result transaction_commit(Transaction *transaction)
{
    return transaction_end(transaction, RESULT_OK);
}

gboolean transaction_commit_durably(Transaction *transaction, GError **error)
{
    return hoard_commit_durably(g_steal_pointer(&transaction->hoard), error);
}

void transaction_clear(Transaction *transaction)
{
    if (transaction->hoard == NULL)
        return;
    if (db_has_written(transaction->hoard->db))
        hoard_roll_back(g_steal_pointer(&transaction->hoard));
    else
        hoard_commit(g_steal_pointer(&transaction->hoard), 0);
}
