/* Weighs pairs of files by shared neighbours and by where they lie (SEER 3.3.2, 3.3.3). */
#pragma once

#include "learn/candidates/candidates.h"
#include "learn/projects/clusters.h"

/* The Clusters of candidates->used, by their places in it. */
GPtrArray *similarity_cluster(Candidates *candidates, const GArray *pairs);
