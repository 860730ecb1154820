/* Coda's hoard profiles: the commands of its hoard(1). Any thread. */
#pragma once

#include "lab/traces/lines.h"

#define CODA_MAX_ENTRIES 100000

typedef enum {
    CODA_ITSELF,
    CODA_CHILDREN,    /* c or c+ */
    CODA_DESCENDANTS, /* d or d+ */
} CodaReach;

typedef struct {
    char *path; /* as written, so perhaps relative */
    guint priority;
    CodaReach reach;
} CodaEntry;

gboolean coda_recognises(const char *first_line);

/* The CodaEntries that stand once all commands are carried out, in the order of their adding. */
GPtrArray *coda_read(Lines *lines, GError **error);
