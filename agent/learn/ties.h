/* The weight that investigators give to pairs of used files. For one plan. */
#pragma once

#include "learn/candidates.h"

typedef struct {
    FileId first; /* places in Candidates.used; first < second */
    FileId second;
    int weight; /* the sum over all relations */
} Tie;

/* Ties, each pair once. Call it when every used file's folder has been asked for its top. */
GArray *ties_list(Candidates *candidates);

gboolean ties_contain(const GArray *ties, FileId one, FileId other);
