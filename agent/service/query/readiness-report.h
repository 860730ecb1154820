/* Whether the user can leave, after a fill or before one. Any thread; touches no source. */
#pragma once

#include "service/fill/filler.h"
#include "service/query/status.h"

/* Prepare's answer, floating, for a plan as it was carried out. */
GVariant *readiness_report_fill(Status *status, const Plan *plan, const FillResult *filled,
                                gboolean is_dry_run, GError **error);

/* GetOutlook's answer, floating: what a fill would do. `budget` is NULL for the one that is set. */
GVariant *readiness_report_preview(Status *status, Planning *planning, Filler *filler,
                                   const guint64 *budget, GError **error);
