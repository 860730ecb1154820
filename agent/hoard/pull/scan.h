/*
 * Refreshing many folders of an index. Any thread. Folders that the source will not list are passed
 * over; a scan ends early when it is interrupted, or the local disk fails.
 */
#pragma once

#include "hoard/pull/remote.h"

/* Has the scans of one whole location take turns. */
typedef struct Scanner Scanner;

Scanner *scanner_new(Remote *remote);
void scanner_free(Scanner *scanner);

/* `is_trusting` is as in Refresh. */
CHECKED Result scanner_run(Scanner *scanner, gboolean is_trusting, const Progress *progress);

/* Whether a scan now would keep scanning below one part in `rarity` of the time. */
gboolean scanner_is_affordable(Scanner *scanner, int rarity, GTimeSpan least_pause);

/* Refreshes a folder and all below it. */
CHECKED Result scan_below(Remote *remote, gint64 folder);

/* Refreshes the folders on the way to `path`, and with `recursive` all below it. */
CHECKED Result scan_path(Remote *remote, const char *path, gboolean recursive,
                         const Progress *progress);
