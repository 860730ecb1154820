/* How the service ends a transaction, and words the hoard's failures. Any thread. */
#pragma once

#include "hoard/index/transaction.h"
#include "learn/common/catalog.h"

/* Each commits, or sets `error` and returns FALSE. Then nothing that was read may be trusted. */
CHECKED gboolean commit_read(Transaction *transaction, GError **error);
CHECKED gboolean commit_update(Transaction *transaction, GError **error);

/* The same for the index's catalog, which this frees. */
CHECKED gboolean free_catalog(Catalog *catalog, GError **error);

/* These two are for work that nobody waits for. `error` must name none of the user's files. */
gboolean commit_or_log(Transaction *transaction, const char *work);
void log_error(const char *work, const GError *error);

gboolean check_not_cancelled(GCancellable *cancellable, GError **error);

/* Sets `error` for a scan or a fill that was cancelled or met a local failure. Returns FALSE. */
gboolean fail_filling(GError **error, Result result);
