/* Bringing hoarded copies up to date with what the index has seen. Any thread. */
#pragma once

#include "hoard/pull/remote.h"

/* A file that cannot be fetched is no failure: its copy stays, and is tried again next time. */
CHECKED Result follow_all(Remote *remote);

/* Follows what is quickly done in one folder. OUTCOME_DEFERRED if that leaves work for follow_all.
 */
CHECKED Result follow_briefly(Remote *remote, gint64 folder);
