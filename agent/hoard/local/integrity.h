/*
 * Finding copies that the local disk, or another program, has damaged. Such a copy is discarded and
 * fetched again. Any thread.
 *
 * A copy that matched its digest gets a stamp: a modification time just after its change time. Any
 * later write or change of attributes undoes that, so a stamped copy need not be read at each open.
 */
#pragma once

#include "hoard/index/location.h"

/* Reading so much takes no time to speak of, so up to here the stamp is not relied on. */
#define INTEGRITY_LARGEST_ALWAYS_READ ((gint64)1 << 20)

/* Changes of its names within `grace` do not undo the stamp. */
void integrity_stamp(const char *path, GTimeSpan grace);
gboolean integrity_is_stamped(const struct stat *status);

/* Whether a node's copy is certainly missing or damaged. Reads all of it. */
gboolean integrity_is_lost(const Location *location, const Node *node);

/* Reads a node's hoarded copy, if it has one. OUTCOME_NOT_HOARDED if it had to be discarded. */
CHECKED Result integrity_check(Location *location, gint64 id, GCancellable *stop);

/*
 * Checks all copies that have no stamp. Then, for `allowance` at most, checks those whose stamp is
 * older than `age` or than this run of the agent, the oldest first.
 */
CHECKED Result integrity_check_all(Location *location, GTimeSpan age, GTimeSpan allowance,
                                   const Progress *progress);
