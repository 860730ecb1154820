/* Promise 5: pinned, open and unsent files are not evicted, and the rest fits the budget. */
#pragma once

#include <glib.h>

/* Fills the hoard and checks the result. `is_open` must give the same answers meanwhile. */
void eviction_check_fill(const char *const *wanted_paths, gboolean (*is_open)(gint64 id));
