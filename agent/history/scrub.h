/* Removes every trace of deleted rows from a database's files. Any thread. */
#pragma once

#include <glib.h>

/* Rewrites the database and empties its log. Keep this process's other writers away meanwhile. */
gboolean scrub_database(const char *path, GError **error);
