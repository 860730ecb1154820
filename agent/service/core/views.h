/* The view of each location, or why it has none. Any thread. */
#pragma once

#include "hoard/index/location.h"
#include "learn/common/access.h"

typedef struct Views Views;

Views *views_new(AccessFunc sink, gpointer user_data);

/* Unmounts them all. */
void views_free(Views *views);

/* Does nothing if it is mounted. One thread at a time may mount or unmount. */
gboolean views_mount(Views *views, Location *location, GError **error);
void views_unmount(Views *views, Location *location);

/* Why mounting failed, or NULL. */
char *views_problem(Views *views, const Location *location);
