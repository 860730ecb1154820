/* The policies that need nothing but each file's own references. */
#include "lab/simulate/ranker.h"

static int compare_orders(gconstpointer first, gconstpointer second)
{
    const TreeFile *a = *(TreeFile *const *)first, *b = *(TreeFile *const *)second;
    return (a->order < b->order) - (a->order > b->order);
}

void rank_by_recency(const Situation *situation, GPtrArray *ranking)
{
    const GPtrArray *files = tree_list(situation->tree);
    g_autoptr(GPtrArray) used = g_ptr_array_new();
    for (guint i = 0; i < files->len; i++)
        if (((TreeFile *)files->pdata[i])->order != 0)
            g_ptr_array_add(used, files->pdata[i]);
    g_ptr_array_sort(used, compare_orders);
    g_ptr_array_extend(ranking, used, NULL, NULL);
}

static void rank_lru(gpointer state, const Situation *situation, GPtrArray *ranking)
{
    rank_by_recency(situation, ranking);
}

static int compare_references(gconstpointer first, gconstpointer second)
{
    const TreeFile *a = *(TreeFile *const *)first, *b = *(TreeFile *const *)second;
    return (a->references < b->references) - (a->references > b->references);
}

/* LaRosa's hoard list. The sort is stable, so of equals the latest comes first. */
static void rank_frequency(gpointer state, const Situation *situation, GPtrArray *ranking)
{
    rank_by_recency(situation, ranking);
    g_ptr_array_sort(ranking, compare_references);
}

const Ranker ranker_lru = {.rank = rank_lru};
const Ranker ranker_frequency = {.rank = rank_frequency};
