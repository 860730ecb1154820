/* Names of files on a source. Any thread. */
#pragma once

#include <glib.h>

/* Those of files that are on their way to another name, and never show in the view. */
char *name_make_temporary(void);
gboolean name_is_temporary(const char *name);

/* What all spellings of a name or path have in common, on a source that ignores case. */
char *name_fold(const char *name);
