/* Brings the index up to date with the sources and the other tools. Any thread, under no lock. */
#pragma once

#include "service/delegates/delegates.h"

/* Looks at every source now. Also sends changes and updates the copies. */
gboolean refresh_all(Hoard *hoard, Delegates *delegates, const Progress *progress, GError **error);

/* Looks for one source path, and fails if it is not there. */
gboolean refresh_path(Hoard *hoard, Delegates *delegates, const char *path, gboolean is_recursive,
                      const Progress *progress, GError **error);

/* Looks for damaged copies in all locations, as integrity_check_all does. */
gboolean refresh_check_copies(Hoard *hoard, GTimeSpan age, GTimeSpan allowance,
                              const Progress *progress, GError **error);
