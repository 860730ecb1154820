#include "learn/projects/clusters.h"

typedef struct {
    FileId host;
    FileId guest;
} Overlap;

struct Clusters {
    const LearnParams *params;
    guint count;
    FileId *parents; /* a union-find forest; a tree's top is its lowest id */
    GArray *overlaps;
};

Clusters *clusters_new(guint count, const LearnParams *params)
{
    Clusters *clusters = g_new(Clusters, 1);
    *clusters =
        (Clusters){params, count, g_new(FileId, count), g_array_new(FALSE, FALSE, sizeof(Overlap))};
    for (FileId id = 0; id < count; id++)
        clusters->parents[id] = id;
    return clusters;
}

void clusters_free(Clusters *clusters)
{
    g_free(clusters->parents);
    g_array_unref(clusters->overlaps);
    g_free(clusters);
}

static FileId top(Clusters *clusters, FileId id)
{
    FileId *parents = clusters->parents;
    while (parents[id] != id) {
        parents[id] = parents[parents[id]];
        id = parents[id];
    }
    return id;
}

void clusters_overlap(Clusters *clusters, FileId host, FileId guest)
{
    g_array_append_vals(clusters->overlaps, &(Overlap){host, guest}, 1);
}

void clusters_relate(Clusters *clusters, FileId first, FileId second, int shared)
{
    if (shared >= clusters->params->near) {
        FileId one = top(clusters, first);
        FileId other = top(clusters, second);
        clusters->parents[MAX(one, other)] = MIN(one, other);
    } else if (shared >= clusters->params->far) {
        clusters_overlap(clusters, first, second);
        clusters_overlap(clusters, second, first);
    }
}

gboolean clusters_are_combined(Clusters *clusters, FileId first, FileId second)
{
    return top(clusters, first) == top(clusters, second);
}

static int compare_overlaps(gconstpointer first, gconstpointer second)
{
    const Overlap *a = first, *b = second;
    if (a->host != b->host)
        return a->host < b->host ? -1 : 1;
    return (a->guest > b->guest) - (a->guest < b->guest);
}

static void add_guests(Clusters *clusters, Cluster **by_top)
{
    g_autoptr(GArray) guests = g_array_new(FALSE, FALSE, sizeof(Overlap));
    for (guint i = 0; i < clusters->overlaps->len; i++) {
        Overlap overlap = g_array_index(clusters->overlaps, Overlap, i);
        overlap.host = top(clusters, overlap.host);
        if (overlap.host != top(clusters, overlap.guest))
            g_array_append_val(guests, overlap);
    }
    g_array_sort(guests, compare_overlaps);
    for (guint i = 0; i < guests->len; i++) {
        const Overlap *overlap = &g_array_index(guests, Overlap, i);
        if (i == 0 || compare_overlaps(overlap - 1, overlap) != 0)
            g_array_append_val(by_top[overlap->host]->files, overlap->guest);
    }
}

static void cluster_free(gpointer data)
{
    Cluster *cluster = data;
    g_array_unref(cluster->files);
    g_free(cluster);
}

GPtrArray *clusters_list(Clusters *clusters)
{
    GPtrArray *list = g_ptr_array_new_with_free_func(cluster_free);
    g_autofree Cluster **by_top = g_new0(Cluster *, clusters->count);
    for (FileId id = 0; id < clusters->count; id++) {
        Cluster **cluster = &by_top[top(clusters, id)];
        if (*cluster == NULL) {
            *cluster = g_new0(Cluster, 1);
            (*cluster)->files = g_array_new(FALSE, FALSE, sizeof(FileId));
            g_ptr_array_add(list, *cluster);
        }
        g_array_append_val((*cluster)->files, id);
        (*cluster)->own++;
    }
    add_guests(clusters, by_top);
    return list;
}
