/* Names for projects that their user will recognise. For one plan. */
#pragma once

#include "learn/candidates/plan.h"

/* Borrowed bytes. */
typedef struct {
    const char *folder; /* the path that it is called after, or NULL */
    const char *file;   /* its most prominent file, unless the folder is all its own */
    const char *chosen; /* the name that its user gave it, or NULL */
} Title;

/* Names each PlanProject by the Title in the same place. No two get the same name. */
void titles_assign(GPtrArray *projects, const Title *titles);
