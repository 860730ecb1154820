/* The weight that investigators give to pairs of used files. For one plan. */
#pragma once

#include "learn/candidates/bindings.h"

typedef struct {
    FileId first; /* places in Candidates.used; first < second */
    FileId second;
    int weight; /* the sum over all relations */
} PairWeight;

/* PairWeights, each pair once. */
GArray *pair_weights_list(Candidates *candidates, const Bindings *findings,
                          const Bindings *namesakes);

gboolean pair_weights_contain(const GArray *pairs, FileId one, FileId other);
