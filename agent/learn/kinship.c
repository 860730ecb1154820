#include "learn/kinship.h"

#include <math.h>

#include "learn/ties.h"

/* With fewer regular neighbours in its home than this, a file belongs with others elsewhere. */
#define COMPANY 2

/* A neighbour this near has nearly always been the very next file. */
#define SUCCESSOR_DISTANCE 1.5

#define NO_SLOT G_MAXUINT8

typedef struct {
    Folder *folder; /* NULL if the file is gone */
    Folder *top;
    Folder *home;
    guint32 regulars; /* a bit for each slot whose file usually follows this one */
    FileId seen_by;   /* the last file to have this one among its regulars, plus 1 */
    guint8 regular_count;
    guint8 company; /* regulars in its home, and files there that have it as their nearest */
    guint8 best_samples;
    guint8 nearest; /* the slot of the nearest regular, in its home if there is one */
    guint8 has_ties;
    guint8 is_evidence; /* neither gone nor so frequent that it goes with everything */
} Kin;

typedef struct {
    const Model *model;
    Folders *folders;
    Kin *kin;
    const GArray *ties;
    Clusters *clusters;
    int log_spread; /* link_spread, in the form of a row's means */
} Kinship;

static gboolean is_regular(const Kin *kin, guint slot)
{
    return ((kin->regulars >> slot) & 1) != 0;
}

/* Whatever else went on at the time, such as music playing, is less near than the work itself. */
static gboolean is_nearer(const Kinship *kinship, FileId id, guint slot, guint other_slot)
{
    const Neighbours *row = model_row(kinship->model, id);
    const Folder *home = kinship->kin[id].home;
    gboolean is_at_home = kinship->kin[row->files[slot]].home == home;
    if (is_at_home != (kinship->kin[row->files[other_slot]].home == home))
        return is_at_home;
    return row->log_means[slot] < row->log_means[other_slot];
}

/* Use adds nothing to a marked folder but the unmarked files that it borrows. */
static gboolean has_use_for_regulars(const Kinship *kinship, FileId id)
{
    const Neighbours *row = model_row(kinship->model, id);
    if (kinship->kin[id].top == NULL)
        return TRUE;
    for (guint slot = 0; slot < row->count; slot++)
        if (kinship->kin[row->files[slot]].top == NULL)
            return TRUE;
    return FALSE;
}

/* A short history fills a row with whatever came next. Those that keep coming are the evidence. */
static void find_regulars(Kinship *kinship, FileId id)
{
    const Neighbours *row = model_row(kinship->model, id);
    Kin *kin = &kinship->kin[id];
    guint8 best_at_home = 0;
    for (guint slot = 0; slot < row->count; slot++) {
        const Kin *other = &kinship->kin[row->files[slot]];
        if (!other->is_evidence)
            continue;
        kin->best_samples = MAX(kin->best_samples, row->samples[slot]);
        if (other->home == kin->home)
            best_at_home = MAX(best_at_home, row->samples[slot]);
    }
    for (guint slot = 0; slot < row->count; slot++) {
        const Kin *other = &kinship->kin[row->files[slot]];
        gboolean is_at_home = other->home == kin->home;
        if (!other->is_evidence ||
            row->samples[slot] * 2 <= (is_at_home ? best_at_home : kin->best_samples))
            continue;
        if (kin->nearest == NO_SLOT || is_nearer(kinship, id, slot, kin->nearest))
            kin->nearest = slot;
        kin->regulars |= 1U << slot;
        kin->regular_count++;
        kin->company += is_at_home;
    }
    /* The last file of a sitting has no successors at home, and is no stray for that. */
    Kin *next = kin->nearest != NO_SLOT ? &kinship->kin[row->files[kin->nearest]] : NULL;
    if (next != NULL && next->home == kin->home && next->company < COMPANY)
        next->company++;
}

static void mark_regulars(Kinship *kinship, FileId id)
{
    const Neighbours *row = model_row(kinship->model, id);
    kinship->kin[id].seen_by = id + 1;
    for (guint slot = 0; slot < row->count; slot++)
        if (is_regular(&kinship->kin[id], slot))
            kinship->kin[row->files[slot]].seen_by = id + 1;
}

/* Counts the two files themselves, and scales short rows up, so that small projects cluster. */
static int count_shared(const Kinship *kinship, FileId from, FileId to)
{
    const Kin *kin = &kinship->kin[to];
    int shared = 1;
    for (guint slot = 0; (kin->regulars >> slot) != 0; slot++)
        shared += is_regular(kin, slot) &&
                  kinship->kin[model_row(kinship->model, to)->files[slot]].seen_by == from + 1;
    return shared * NEIGHBOURS_MAX /
           (1 + MAX(kinship->kin[from].regular_count, kin->regular_count));
}

static int folder_penalty(const Kinship *kinship, FileId first, FileId second)
{
    return kinship->model->params.folder_weight *
           folders_distance(kinship->kin[first].folder, kinship->kin[second].folder);
}

static gboolean is_nested(const Kinship *kinship, FileId from, guint slot)
{
    return model_row(kinship->model, from)->log_means[slot] < kinship->model->logs[1];
}

static gboolean is_habit(const Kinship *kinship, FileId from, guint slot)
{
    return model_row(kinship->model, from)->samples[slot] >= kinship->model->params.habit;
}

static int successor_bonus(const Kinship *kinship, FileId from, guint slot)
{
    gboolean is_confident =
        kinship->model->params.successor_weight != 0 && slot == kinship->kin[from].nearest &&
        is_habit(kinship, from, slot) &&
        neighbours_distance(model_row(kinship->model, from), slot) < SUCCESSOR_DISTANCE;
    return is_confident ? kinship->model->params.successor_weight : 0;
}

/* A file that is used once a session is followed as regularly by the next session's files. */
static int weigh_shared(const Kinship *kinship, FileId from, guint slot)
{
    const Neighbours *row = model_row(kinship->model, from);
    const Kin *kin = &kinship->kin[from];
    FileId to = row->files[slot];
    if (slot != kin->nearest) {
        if (kin->best_samples * 2 <= kinship->kin[to].best_samples)
            return 0;
        int nearest = MAX(kinship->model->logs[1], row->log_means[kin->nearest]);
        if (row->log_means[slot] > kinship->log_spread + nearest)
            return 0;
    }
    return count_shared(kinship, from, to) - folder_penalty(kinship, from, to);
}

static int weigh_at_home(const Kinship *kinship, FileId from, guint slot)
{
    const Kin *kin = &kinship->kin[from];
    /* One download after another. */
    if (kin->home->is_catch_all && model_row(kinship->model, from)->samples[slot] < 2)
        return 0;
    return slot == kin->nearest ? kinship->model->params.near : weigh_shared(kinship, from, slot);
}

/* Turning from one piece of work to another looks like any other pair of references. */
static int weigh_abroad(const Kinship *kinship, FileId from, guint slot)
{
    const Kin *kin = &kinship->kin[from];
    const Kin *other = &kinship->kin[model_row(kinship->model, from)->files[slot]];
    if (!is_habit(kinship, from, slot) || MAX(kin->company, other->company) >= COMPANY)
        return 0;
    return weigh_shared(kinship, from, slot);
}

/* The shared-neighbour count, less the directory distance. Call mark_regulars first. */
static int weigh(const Kinship *kinship, FileId from, guint slot)
{
    const Kin *kin = &kinship->kin[from];
    const Kin *other = &kinship->kin[model_row(kinship->model, from)->files[slot]];
    if (kin->top != NULL || other->top != NULL)
        return 0;
    int shared = kin->home == other->home ? weigh_at_home(kinship, from, slot)
                                          : weigh_abroad(kinship, from, slot);
    return shared + successor_bonus(kinship, from, slot);
}

/* A file from elsewhere that keeps being opened on behalf of this one. */
static gboolean is_borrowed(const Kinship *kinship, FileId from, guint slot)
{
    const Kin *kin = &kinship->kin[from];
    const Kin *other = &kinship->kin[model_row(kinship->model, from)->files[slot]];
    if (other->top != NULL || other->home == kin->home || !is_habit(kinship, from, slot))
        return FALSE;
    if (is_nested(kinship, from, slot))
        return TRUE;
    return kin->top == NULL && kin->company >= COMPANY && other->company < COMPANY &&
           weigh_shared(kinship, from, slot) >= kinship->model->params.near;
}

static void relate_regulars(Kinship *kinship, FileId id)
{
    const Neighbours *row = model_row(kinship->model, id);
    const Kin *kin = &kinship->kin[id];
    mark_regulars(kinship, id);
    for (guint slot = 0; slot < row->count; slot++) {
        FileId other = row->files[slot];
        if (!is_regular(kin, slot) || clusters_are_combined(kinship->clusters, id, other) ||
            (kin->has_ties && ties_contain(kinship->ties, id, other)))
            continue;
        clusters_relate(kinship->clusters, id, other, weigh(kinship, id, slot));
        if (is_borrowed(kinship, id, slot))
            clusters_invite(kinship->clusters, id, other);
    }
}

/* What use alone says of a pair, in one direction. */
static int weigh_use(Kinship *kinship, FileId from, FileId to)
{
    int slot = from < kinship->model->rows->len
                   ? neighbours_find(model_row(kinship->model, from), to)
                   : -1;
    if (slot < 0 || !is_regular(&kinship->kin[from], slot))
        return -folder_penalty(kinship, from, to);
    mark_regulars(kinship, from);
    return weigh(kinship, from, slot);
}

static void relate_tie(Kinship *kinship, const Tie *tie)
{
    Kin *first = &kinship->kin[tie->first], *second = &kinship->kin[tie->second];
    first->has_ties = second->has_ties = TRUE;
    if (clusters_are_combined(kinship->clusters, tie->first, tie->second))
        return;
    int forth = weigh_use(kinship, tie->first, tie->second);
    int back = weigh_use(kinship, tie->second, tie->first);
    int shared = tie->weight + MAX(forth, back);
    if (tie->weight >= WEIGHT_FORCED)
        shared = G_MAXINT;
    else if (first->top != second->top)
        shared = MIN(shared, kinship->model->params.far);
    clusters_relate(kinship->clusters, tie->first, tie->second, shared);
}

/* Like an investigator's, the word of a project's top folder forces a cluster. */
static void place_files(Kinship *kinship, const GPtrArray *used)
{
    g_autoptr(GHashTable) first_by_top = g_hash_table_new(NULL, NULL);
    for (FileId id = 0; id < used->len; id++) {
        const Candidate *candidate = used->pdata[id];
        Kin *kin = &kinship->kin[id];
        kin->nearest = NO_SLOT;
        if (candidate == NULL)
            continue;
        kin->folder = candidate->folder;
        kin->is_evidence = id < kinship->model->rows->len && !model_is_frequent(kinship->model, id);
        kin->top = folders_project_top(kinship->folders, kin->folder);
        kin->home = kin->top != NULL ? kin->top : folders_home(kinship->folders, kin->folder);
        if (kin->top == NULL)
            continue;
        const Kin *first = g_hash_table_lookup(first_by_top, kin->top);
        if (first != NULL)
            clusters_relate(kinship->clusters, id, first - kinship->kin, G_MAXINT);
        else
            g_hash_table_insert(first_by_top, kin->top, kin);
    }
}

GPtrArray *kinship_cluster(Candidates *candidates, const GArray *ties)
{
    const Model *model = candidates->model;
    g_autofree Kin *kin = g_new0(Kin, candidates->used->len);
    g_autoptr(Clusters) clusters = clusters_new(candidates->used->len, &model->params);
    Kinship kinship = {model,    candidates->folders,
                       kin,      ties,
                       clusters, (int)lround(log2(model->params.link_spread) * model->logs[1])};
    place_files(&kinship, candidates->used);
    for (FileId id = 0; id < model->rows->len; id++)
        if (kin[id].is_evidence && has_use_for_regulars(&kinship, id))
            find_regulars(&kinship, id);
    for (guint i = 0; i < ties->len; i++)
        relate_tie(&kinship, &g_array_index(ties, Tie, i));
    for (FileId id = 0; id < model->rows->len; id++)
        if (kin[id].regulars != 0)
            relate_regulars(&kinship, id);
    return clusters_list(clusters);
}
