/* Paths as byte strings. No I/O; any thread. */
#pragma once

#include <glib.h>

/* What follows `folder` in `path`, without the slash: "" for the folder itself, NULL outside it. */
const char *path_below(const char *path, const char *folder);

/* Whether one of the two is, or is inside, the other. */
gboolean path_overlaps(const char *first, const char *second);

/* Joins with a slash, unless either side is empty. */
char *path_join(const char *folder, const char *below);

/* One line of UTF-8 that is safe on a terminal: control and invalid bytes become \xHH. */
char *path_display(const char *path);

/* "name (note).ext", shortened if need be so that it is still a file name. */
char *path_name_with_note(const char *name, const char *note);
