/* Replays a trace for the report and for the Insights page. One thread at a time. */
#pragma once

#include "lab/simulate/simulation.h"

typedef struct Study Study;

/*
 * `policies` are POLICY_BITs, and must hold LRU and Hoarder. A `budget` of 0 is a tenth of the
 * tree. Nothing is scored within `warm_up_us` of the first access.
 */
Study *study_new(guint policies, guint64 budget, GTimeSpan warm_up_us);
void study_free(Study *study);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Study, study_free)

/* An AccessFunc, with the study as its data. */
void study_add(const Access *access, gpointer user_data);

/* Floating, and as GetInsights gives it. Call it once. */
GVariant *study_finish(Study *study);
