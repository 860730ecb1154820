/* The candidates in order of worth. For one plan. */
#pragma once

#include "learn/candidates/candidates.h"

/* The flags spare most passes a look at the candidate, which with a million is a cache miss. */
typedef struct {
    Candidate *candidate;
    guint32 rank; /* the lower, the more it is worth */
    guint8 is_used;
    guint8 is_recent; /* used within LearnParams.recent_us */
    guint8 is_of_last_day;
} RankedFile;

/* RankedFiles, best first. Equals keep the order of Candidates.all. Call after the forecast. */
GArray *ranking_make(const Candidates *candidates);
