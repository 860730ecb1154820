/* Whether a new location's name and paths may be used. Any thread, not under the hoard's lock. */
#pragma once

#include "service/delegates/delegates.h"

gboolean check_location_name(const char *name, GError **error);

/* From the hoard and the other locations. For a tool's folder, `view` is `source` itself. */
gboolean check_location_apart(Hoard *hoard, Delegates *delegates, const char *name,
                              const char *source, const char *view, GError **error);

gboolean check_view_apart(const char *view, const char *source, GError **error);
gboolean check_view_hides_nothing(const char *view, GError **error);

/* Sets `error` and returns FALSE. */
gboolean fail_name_taken(const char *name, GError **error);
