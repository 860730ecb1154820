/* A hoarding policy, as the simulator drives it. One thread at a time. */
#pragma once

#include "lab/simulate/tree.h"
#include "learn/model/model.h"

/* All that a policy may know: the past. */
typedef struct Situation {
    Tree *tree;
    const Model *model; /* NULL unless one of the policies is learned */
    const char *const *pins;
    gint64 now_us;
    guint64 budget;
} Situation;

/* Only `rank` is required. */
typedef struct {
    gboolean is_learned;
    gpointer (*start)(void);
    GDestroyNotify stop;

    /* Sees every access, unfiltered. `file` is NULL unless the access is a reference. */
    void (*note)(gpointer state, const Situation *situation, const Access *access, TreeFile *file);

    /* Appends existing TreeFiles, best first. Repeats are ignored, and those left out go last. */
    void (*rank)(gpointer state, const Situation *situation, GPtrArray *ranking);
} Ranker;

extern const Ranker ranker_lru, ranker_frequency, ranker_fbr, ranker_coda, ranker_spy, ranker_seer,
    ranker_hoarder;

/* Appends the files that have been used, the latest first. */
void rank_by_recency(const Situation *situation, GPtrArray *ranking);
