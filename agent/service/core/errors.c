#include "config.h"

#include "service/core/errors.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "hoard/index/catalog.h"

gboolean commit_read(Transaction *transaction, GError **error)
{
    Result result = transaction_commit(transaction);
    return result_is_ok(result) ||
           fail_errno(error, result.number, _("Cannot read the hoard on the local disk"));
}

gboolean commit_update(Transaction *transaction, GError **error)
{
    Result result = transaction_commit(transaction);
    return result_is_ok(result) || fail_filling(error, result);
}

gboolean free_catalog(Catalog *catalog, GError **error)
{
    Result result = index_catalog_free(catalog);
    return result_is_ok(result) ||
           fail_errno(error, result.number, _("Cannot read the hoard on the local disk"));
}

gboolean commit_or_log(Transaction *transaction, const char *work)
{
    return log_failure(work, transaction_commit(transaction));
}

void log_error(const char *work, const GError *error)
{
    log_event("failure", NULL, NULL, "%s: %s", work, error->message);
}

gboolean check_not_cancelled(GCancellable *cancellable, GError **error)
{
    return !g_cancellable_is_cancelled(cancellable) || fail_filling(error, RESULT_CANCELLED);
}

gboolean fail_filling(GError **error, Result result)
{
    if (result.outcome == OUTCOME_CANCELLED)
        return fail(error, HOARDER_ERROR_CANCELLED, _("Cancelled. What was fetched so far stays."));
    return fail_errno(error, result.number, _("Cannot update the hoard on the local disk"));
}
