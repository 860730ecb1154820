/* How the user comes upon names in the view: by listing folders and looking names up. */
#pragma once

#include "agent.h"

/* Each may return NULL. */
Entry *browsing_find_folder(void); /* perhaps the root */
Entry *browsing_find_entry(void);
Entry *browsing_find_file(void);

/* Traces the failure, if there is one, and returns whether there is none. */
gboolean browsing_succeeds(int error);
