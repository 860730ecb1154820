/* How each policy would have done on the user's history. Any thread, under no lock. */
#pragma once

#include "service/core/core.h"

/* GetInsights's answer, floating. Calls take turns. */
GVariant *insights_describe(Core *core, GCancellable *cancellable, GError **error);
