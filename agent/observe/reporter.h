/* Turns the kernel's events into accesses, and into changes of the Coverage. Reader thread. */
#pragma once

#include "learn/common/access.h"
#include "observe/coverage.h"
#include "observe/process.h"

typedef struct Reporter Reporter;

typedef struct {
    guint64 accesses;
    guint64 overflows;
} ReporterCounts;

Reporter *reporter_new(Coverage *coverage, Processes *processes, AccessFunc sink,
                       gpointer user_data);
void reporter_free(Reporter *reporter);

/* Handles at least all that is in the volume's queue now, and says how much. Without the lock. */
guint reporter_drain(Reporter *reporter, Volume *volume);

ReporterCounts reporter_get_counts(const Reporter *reporter);
