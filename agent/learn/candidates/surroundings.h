/* Adds the unopened files that a plan should consider to its candidates. */
#pragma once

#include "learn/candidates/candidates.h"

/* Those around used files, where no project's folder has brought them in. */
void surroundings_add_near(Candidates *candidates);

/* Appends the critical files, used or not, and the frequent ones. Some may come twice. */
void surroundings_find_critical(Candidates *candidates, GPtrArray *critical, GPtrArray *frequent);
