/* How much of a project, a pin or a file is hoarded, and how that looks. Any thread. */
#pragma once

#include "app/widgets/row.h"

typedef enum {
    READINESS_WHOLE,
    READINESS_PART,
    READINESS_NONE,
} Readiness;

Readiness readiness_of(GVariant *record);

/* Each has a shape of its own, so that colour is never the only sign. */
const char *readiness_icon(Readiness readiness);

/* Sets the icon of `row`, and adds the state and the size to its subtitle. */
void readiness_describe(GVariant *record, RowContent *row);
