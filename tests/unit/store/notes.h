/* A small database for the tests, in the formats "old" (1) and "new" (2). Any thread. */
#pragma once

#include "store/db.h"

/* Opens notes.db in `folder`, which is made if need be. */
Db *notes_try_open(const char *folder, const char *format, Reserve *reserve, GError **error);

/* These abort on a failure. */
Db *notes_open(const char *folder, Reserve *reserve);
void notes_add(Db *db, const char *text);

/* Also checks the database's integrity. */
gint64 notes_count(Db *db);
