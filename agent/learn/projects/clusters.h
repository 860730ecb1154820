/* SEER's overlapping clusters (3.3.2), from shared-neighbour counts. One thread at a time. */
#pragma once

#include "learn/model/files.h"

typedef struct Clusters Clusters;

typedef struct {
    GArray *files; /* FileIds: its own, ascending, and then those that overlap into it */
    guint own;
} Cluster;

/* Each of the files 0 to `count` - 1 starts alone. */
Clusters *clusters_new(guint count, const LearnParams *params);
void clusters_free(Clusters *clusters);

/* At `near` or above combines the two files' clusters; at `far` or above overlaps them. */
void clusters_relate(Clusters *clusters, FileId first, FileId second, int shared);

/* Adds `guest` to the cluster of `host`, and not the other way round. */
void clusters_overlap(Clusters *clusters, FileId host, FileId guest);

gboolean clusters_are_combined(Clusters *clusters, FileId first, FileId second);

/* Every Cluster, lone files too, in order of their first files. */
GPtrArray *clusters_list(Clusters *clusters);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Clusters, clusters_free)
