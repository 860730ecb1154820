/* Names of files that are on their way to another name, and never show in the view. Any thread. */
#pragma once

#include <glib.h>

char *name_make_temporary(void);
gboolean name_is_temporary(const char *name);
