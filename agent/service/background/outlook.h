/* What filling the hoard would do. Any thread; changes nothing and touches no source. */
#pragma once

#include "service/agent.h"

/* GetOutlook's answer, floating. `budget` is NULL for the one that is set. */
GVariant *outlook_describe(Agent *agent, const guint64 *budget, GError **error);
