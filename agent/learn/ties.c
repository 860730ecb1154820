#include "learn/ties.h"

#include <stdlib.h>

/* In a larger group, only the first file is tied to each of the others. */
#define ALL_PAIRS_MOST 32

typedef struct {
    Folders *folders;
    GArray *ties;
    const Candidate **needers; /* by place: the one that needs it, or itself if several do */
} Tying;

static void tie(Tying *tying, const Candidate *one, const Candidate *other, int weight)
{
    /* Most relations lie within a marked folder, which is one cluster anyway. */
    const Folder *top = folders_project_top(tying->folders, one->folder);
    if (one == other || (top != NULL && top == folders_project_top(tying->folders, other->folder)))
        return;
    Tie tie = {MIN(one->place, other->place), MAX(one->place, other->place), weight};
    g_array_append_val(tying->ties, tie);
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

static void note_needs(Tying *tying, const Relation *relation, const GPtrArray *used)
{
    for (guint i = 1; relation->kind == RELATION_NEEDS && relation->weight > 0 && i < used->len;
         i++) {
        const Candidate **needer = &tying->needers[((Candidate *)used->pdata[i])->place];
        gboolean is_shared = *needer != NULL && *needer != used->pdata[0];
        *needer = used->pdata[is_shared ? i : 0];
    }
}

/* A bibliography that two papers cite, or a plot from other work, is no reason to merge. */
static gboolean is_part_of(Tying *tying, const Candidate *part, const Candidate *whole)
{
    Folders *folders = tying->folders;
    if (tying->needers[part->place] != whole)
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

static void visit(Tying *tying, const Bindings *bindings,
                  void (*func)(Tying *tying, const Relation *relation, const GPtrArray *used))
{
    const GPtrArray *all = relations_list(bindings->relations);
    g_autoptr(GPtrArray) used = g_ptr_array_new();
    for (guint i = 0; i < all->len; i++) {
        const Relation *relation = all->pdata[i];
        list_used(bindings, relation, used);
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

GArray *ties_list(Candidates *candidates, const Bindings *findings, const Bindings *namesakes)
{
    g_autofree const Candidate **needers = g_new0(const Candidate *, candidates->used->len);
    Tying tying = {candidates->folders, g_array_new(FALSE, FALSE, sizeof(Tie)), needers};
    visit(&tying, findings, note_needs);
    visit(&tying, findings, tie_members);
    visit(&tying, namesakes, tie_members);
    add_up(tying.ties);
    return tying.ties;
}

gboolean ties_contain(const GArray *ties, FileId one, FileId other)
{
    Tie pair = {MIN(one, other), MAX(one, other)};
    return ties->len > 0 && bsearch(&pair, ties->data, ties->len, sizeof pair, compare_ties);
}
