/* The weight that investigators give to pairs of used files. For one plan. */
#pragma once

#include "learn/bindings.h"

typedef struct {
    FileId first; /* places in Candidates.used; first < second */
    FileId second;
    int weight; /* the sum over all relations */
} Tie;

/* Ties, each pair once. */
GArray *ties_list(Candidates *candidates, const Bindings *findings, const Bindings *namesakes);

gboolean ties_contain(const GArray *ties, FileId one, FileId other);
