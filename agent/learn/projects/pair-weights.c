#include "learn/projects/pair-weights.h"

#include <stdlib.h>

/* In a larger group, only the first file is paired with each of the others. */
#define ALL_PAIRS_MOST 32

typedef struct {
    Folders *folders;
    GArray *pairs;
    const Candidate **needers; /* by place: the one that needs it, or itself if several do */
} Pairing;

static void add_pair(Pairing *pairing, const Candidate *one, const Candidate *other, int weight)
{
    /* Most relations lie within a marked folder, which is one cluster anyway. */
    const Folder *top = folders_project_top(pairing->folders, one->folder);
    if (one == other ||
        (top != NULL && top == folders_project_top(pairing->folders, other->folder)))
        return;
    PairWeight pair = {MIN(one->place, other->place), MAX(one->place, other->place), weight};
    g_array_append_val(pairing->pairs, pair);
}

/* What a file needs counts only if that file was used. */
static void list_used(const Bindings *bindings, const Relation *relation, GPtrArray *used)
{
    g_ptr_array_set_size(used, 0);
    for (guint i = 0; i < relation->count; i++) {
        Candidate *candidate = bindings->used[relation->mentions[i]->index];
        if (candidate != NULL)
            g_ptr_array_add(used, candidate);
        else if (i == 0 && relation->kind == RELATION_NEEDS)
            return;
    }
}

static void note_needs(Pairing *pairing, const Relation *relation, const GPtrArray *used)
{
    for (guint i = 1; relation->kind == RELATION_NEEDS && relation->weight > 0 && i < used->len;
         i++) {
        const Candidate **needer = &pairing->needers[((Candidate *)used->pdata[i])->place];
        gboolean is_shared = *needer != NULL && *needer != used->pdata[0];
        *needer = used->pdata[is_shared ? i : 0];
    }
}

/* A bibliography that two papers cite, or a plot from other work, is no reason to merge. */
static gboolean is_part_of(Pairing *pairing, const Candidate *part, const Candidate *whole)
{
    Folders *folders = pairing->folders;
    if (pairing->needers[part->place] != whole)
        return FALSE;
    return folders_home(folders, part->folder) == folders_home(folders, whole->folder) ||
           folders_may_own(folders, whole->folder, part->folder);
}

static void pair_members(Pairing *pairing, const Relation *relation, const GPtrArray *used)
{
    gboolean is_forced = relation->weight >= WEIGHT_FORCED;
    gboolean is_star = relation->kind == RELATION_NEEDS || is_forced || used->len > ALL_PAIRS_MOST;
    gboolean is_need = relation->kind == RELATION_NEEDS && !is_forced && relation->weight > 0;
    for (guint second = 1; second < used->len; second++)
        for (guint first = 0; first < (is_star ? 1 : second); first++)
            if (!is_need || is_part_of(pairing, used->pdata[second], used->pdata[first]))
                add_pair(pairing, used->pdata[first], used->pdata[second], relation->weight);
}

static void visit(Pairing *pairing, const Bindings *bindings,
                  void (*func)(Pairing *pairing, const Relation *relation, const GPtrArray *used))
{
    const GPtrArray *all = relations_list(bindings->relations);
    g_autoptr(GPtrArray) used = g_ptr_array_new();
    for (guint i = 0; i < all->len; i++) {
        const Relation *relation = all->pdata[i];
        list_used(bindings, relation, used);
        func(pairing, relation, used);
    }
}

static int compare_pairs(gconstpointer first, gconstpointer second)
{
    const PairWeight *a = first, *b = second;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return (a->second > b->second) - (a->second < b->second);
}

static void add_up(GArray *pairs)
{
    g_array_sort(pairs, compare_pairs);
    PairWeight *all = (PairWeight *)pairs->data;
    guint kept = 0;
    for (guint i = 0; i < pairs->len; i++) {
        if (kept > 0 && compare_pairs(&all[kept - 1], &all[i]) == 0)
            all[kept - 1].weight += all[i].weight;
        else
            all[kept++] = all[i];
    }
    g_array_set_size(pairs, kept);
}

GArray *pair_weights_list(Candidates *candidates, const Bindings *findings,
                          const Bindings *namesakes)
{
    g_autofree const Candidate **needers = g_new0(const Candidate *, candidates->used->len);
    Pairing pairing = {candidates->folders, g_array_new(FALSE, FALSE, sizeof(PairWeight)), needers};
    visit(&pairing, findings, note_needs);
    visit(&pairing, findings, pair_members);
    visit(&pairing, namesakes, pair_members);
    add_up(pairing.pairs);
    return pairing.pairs;
}

gboolean pair_weights_contain(const GArray *pairs, FileId one, FileId other)
{
    PairWeight pair = {MIN(one, other), MAX(one, other)};
    return pairs->len > 0 && bsearch(&pair, pairs->data, pairs->len, sizeof pair, compare_pairs);
}
