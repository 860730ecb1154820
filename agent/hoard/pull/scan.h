/* Refreshing a location's whole index. Any thread; scans of one location take turns. */
#pragma once

#include "hoard/index/location.h"

Scanner *scanner_new(void);
void scanner_free(Scanner *scanner);

/*
 * Folders that cannot be read are passed over. Fails with ENETDOWN, ECANCELED or a local error.
 * `is_trusting` is as in Refresh.
 */
int scan_location(Location *location, gboolean is_trusting, const Progress *progress);

/* Refreshes a folder and all below it, without waiting for its turn. */
int scan_below(Location *location, gint64 folder);

/* Refreshes the folders on the way to `path`, and with `recursive` all below it. */
int scan_path(Location *location, const char *path, gboolean recursive, const Progress *progress);

/* Whether a scan now would keep scanning below one part in `rarity` of the time. */
gboolean scan_is_affordable(Location *location, int rarity, GTimeSpan least_pause);
