#include "learn/ties.h"

#include <stdlib.h>

#include "learn/relations.h"

/* In a larger group, only the first file is tied to each of the others. */
#define ALL_PAIRS_MOST 32

typedef struct {
    Candidates *candidates;
    GArray *ties;
    GHashTable *needers; /* Candidate → the one that needs it, or itself if several do */
} Tying;

static void tie(Tying *tying, const Candidate *one, const Candidate *other, int weight)
{
    Tie tie = {MIN(one->place, other->place), MAX(one->place, other->place), weight};
    if (one != other)
        g_array_append_val(tying->ties, tie);
}

/* What a file needs counts only if that file was used. */
static void list_used(Candidates *candidates, const Relation *relation, GPtrArray *used)
{
    g_ptr_array_set_size(used, 0);
    for (guint i = 0; i < relation->count; i++) {
        Candidate *candidate = g_hash_table_lookup(candidates->by_path, relation->paths[i]);
        if (candidate != NULL && candidate->folder != NULL)
            g_ptr_array_add(used, candidate);
        else if (i == 0 && relation->kind == RELATION_NEEDS)
            return;
    }
}

static void note_needs(Tying *tying, const Relation *relation, const GPtrArray *used)
{
    for (guint i = 1; relation->kind == RELATION_NEEDS && relation->weight > 0 && i < used->len;
         i++) {
        const Candidate *earlier = g_hash_table_lookup(tying->needers, used->pdata[i]);
        gboolean is_shared = earlier != NULL && earlier != used->pdata[0];
        g_hash_table_insert(tying->needers, used->pdata[i], used->pdata[is_shared ? i : 0]);
    }
}

/* A bibliography that two papers cite, or a plot from other work, is no reason to merge. */
static gboolean is_part_of(Tying *tying, const Candidate *part, const Candidate *whole)
{
    Folders *folders = tying->candidates->folders;
    if (g_hash_table_lookup(tying->needers, part) != whole)
        return FALSE;
    return folders_home(folders, part->folder) == folders_home(folders, whole->folder) ||
           folders_may_own(folders, whole->folder, part->folder);
}

static void tie_members(Tying *tying, const Relation *relation, const GPtrArray *used)
{
    gboolean is_forced = relation->weight >= WEIGHT_FORCED;
    gboolean is_star = relation->kind == RELATION_NEEDS || is_forced || used->len > ALL_PAIRS_MOST;
    gboolean is_need = relation->kind == RELATION_NEEDS && !is_forced && relation->weight > 0;
    for (guint second = 1; second < used->len; second++)
        for (guint first = 0; first < (is_star ? 1 : second); first++)
            if (!is_need || is_part_of(tying, used->pdata[second], used->pdata[first]))
                tie(tying, used->pdata[first], used->pdata[second], relation->weight);
}

static void visit(Tying *tying, const Relations *relations,
                  void (*func)(Tying *tying, const Relation *relation, const GPtrArray *used))
{
    const GPtrArray *all = relations != NULL ? relations_list(relations) : NULL;
    g_autoptr(GPtrArray) used = g_ptr_array_new();
    for (guint i = 0; all != NULL && i < all->len; i++) {
        const Relation *relation = all->pdata[i];
        list_used(tying->candidates, relation, used);
        func(tying, relation, used);
    }
}

static int compare_ties(gconstpointer first, gconstpointer second)
{
    const Tie *a = first, *b = second;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return (a->second > b->second) - (a->second < b->second);
}

static void add_up(GArray *ties)
{
    g_array_sort(ties, compare_ties);
    Tie *all = (Tie *)ties->data;
    guint kept = 0;
    for (guint i = 0; i < ties->len; i++) {
        if (kept > 0 && compare_ties(&all[kept - 1], &all[i]) == 0)
            all[kept - 1].weight += all[i].weight;
        else
            all[kept++] = all[i];
    }
    g_array_set_size(ties, kept);
}

GArray *ties_list(Candidates *candidates)
{
    g_autoptr(GHashTable) needers = g_hash_table_new(NULL, NULL);
    Tying tying = {candidates, g_array_new(FALSE, FALSE, sizeof(Tie)), needers};
    visit(&tying, candidates->request->relations, note_needs);
    visit(&tying, candidates->request->relations, tie_members);
    visit(&tying, folders_namesakes(candidates->folders), tie_members);
    add_up(tying.ties);
    return tying.ties;
}

gboolean ties_contain(const GArray *ties, FileId one, FileId other)
{
    Tie pair = {MIN(one, other), MAX(one, other)};
    return ties->len > 0 && bsearch(&pair, ties->data, ties->len, sizeof pair, compare_ties);
}
