#include "learn/projects/similarity.h"

#include <math.h>

#include "learn/projects/pair-weights.h"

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
    guint8 has_pairs;
    guint8 is_evidence; /* neither gone nor so frequent that it goes with everything */
} FileInfo;

typedef struct {
    const Model *model;
    Folders *folders;
    FileInfo *info;
    const GArray *pairs;
    Clusters *clusters;
    int log_spread; /* link_spread, in the form of a row's means */
} Similarity;

static gboolean is_regular(const FileInfo *info, guint slot)
{
    return ((info->regulars >> slot) & 1) != 0;
}

/* Whatever else went on at the time, such as music playing, is less near than the work itself. */
static gboolean is_nearer(const Similarity *similarity, FileId id, guint slot, guint other_slot)
{
    const Neighbours *row = model_row(similarity->model, id);
    const Folder *home = similarity->info[id].home;
    gboolean is_at_home = similarity->info[row->files[slot]].home == home;
    if (is_at_home != (similarity->info[row->files[other_slot]].home == home))
        return is_at_home;
    return row->log_means[slot] < row->log_means[other_slot];
}

/* Use adds nothing to a marked folder but the unmarked files that it borrows. */
static gboolean has_use_for_regulars(const Similarity *similarity, FileId id)
{
    const Neighbours *row = model_row(similarity->model, id);
    if (similarity->info[id].top == NULL)
        return TRUE;
    for (guint slot = 0; slot < row->count; slot++)
        if (similarity->info[row->files[slot]].top == NULL)
            return TRUE;
    return FALSE;
}

/* A short history fills a row with whatever came next. Those that keep coming are the evidence. */
static void find_regulars(Similarity *similarity, FileId id)
{
    const Neighbours *row = model_row(similarity->model, id);
    FileInfo *info = &similarity->info[id];
    guint8 best_at_home = 0;
    for (guint slot = 0; slot < row->count; slot++) {
        const FileInfo *other = &similarity->info[row->files[slot]];
        if (!other->is_evidence)
            continue;
        info->best_samples = MAX(info->best_samples, row->samples[slot]);
        if (other->home == info->home)
            best_at_home = MAX(best_at_home, row->samples[slot]);
    }
    for (guint slot = 0; slot < row->count; slot++) {
        const FileInfo *other = &similarity->info[row->files[slot]];
        gboolean is_at_home = other->home == info->home;
        if (!other->is_evidence ||
            row->samples[slot] * 2 <= (is_at_home ? best_at_home : info->best_samples))
            continue;
        if (info->nearest == NO_SLOT || is_nearer(similarity, id, slot, info->nearest))
            info->nearest = slot;
        info->regulars |= 1U << slot;
        info->regular_count++;
        info->company += is_at_home;
    }
    /* The last file of a sitting has no successors at home, and is no stray for that. */
    FileInfo *next = info->nearest != NO_SLOT ? &similarity->info[row->files[info->nearest]] : NULL;
    if (next != NULL && next->home == info->home && next->company < COMPANY)
        next->company++;
}

static void mark_regulars(Similarity *similarity, FileId id)
{
    const Neighbours *row = model_row(similarity->model, id);
    similarity->info[id].seen_by = id + 1;
    for (guint slot = 0; slot < row->count; slot++)
        if (is_regular(&similarity->info[id], slot))
            similarity->info[row->files[slot]].seen_by = id + 1;
}

/* Counts the two files themselves, and scales short rows up, so that small projects cluster. */
static int count_shared(const Similarity *similarity, FileId from, FileId to)
{
    const FileInfo *info = &similarity->info[to];
    int shared = 1;
    for (guint slot = 0; (info->regulars >> slot) != 0; slot++)
        shared +=
            is_regular(info, slot) &&
            similarity->info[model_row(similarity->model, to)->files[slot]].seen_by == from + 1;
    return shared * NEIGHBOURS_MAX /
           (1 + MAX(similarity->info[from].regular_count, info->regular_count));
}

static int folder_penalty(const Similarity *similarity, FileId first, FileId second)
{
    return similarity->model->params.folder_weight *
           folders_distance(similarity->info[first].folder, similarity->info[second].folder);
}

static gboolean is_nested(const Similarity *similarity, FileId from, guint slot)
{
    return model_row(similarity->model, from)->log_means[slot] < similarity->model->logs[1];
}

static gboolean is_habit(const Similarity *similarity, FileId from, guint slot)
{
    return model_row(similarity->model, from)->samples[slot] >= similarity->model->params.habit;
}

static int successor_bonus(const Similarity *similarity, FileId from, guint slot)
{
    gboolean is_confident =
        similarity->model->params.successor_weight != 0 && slot == similarity->info[from].nearest &&
        is_habit(similarity, from, slot) &&
        neighbours_distance(model_row(similarity->model, from), slot) < SUCCESSOR_DISTANCE;
    return is_confident ? similarity->model->params.successor_weight : 0;
}

/* A file that is used once a session is followed as regularly by the next session's files. */
static int weigh_shared(const Similarity *similarity, FileId from, guint slot)
{
    const Neighbours *row = model_row(similarity->model, from);
    const FileInfo *info = &similarity->info[from];
    FileId to = row->files[slot];
    if (slot != info->nearest) {
        if (info->best_samples * 2 <= similarity->info[to].best_samples)
            return 0;
        int nearest = MAX(similarity->model->logs[1], row->log_means[info->nearest]);
        if (row->log_means[slot] > similarity->log_spread + nearest)
            return 0;
    }
    return count_shared(similarity, from, to) - folder_penalty(similarity, from, to);
}

static int weigh_at_home(const Similarity *similarity, FileId from, guint slot)
{
    const FileInfo *info = &similarity->info[from];
    /* One download after another. */
    if (info->home->is_catch_all && model_row(similarity->model, from)->samples[slot] < 2)
        return 0;
    return slot == info->nearest ? similarity->model->params.near
                                 : weigh_shared(similarity, from, slot);
}

/* Turning from one piece of work to another looks like any other pair of references. */
static int weigh_abroad(const Similarity *similarity, FileId from, guint slot)
{
    const FileInfo *info = &similarity->info[from];
    const FileInfo *other = &similarity->info[model_row(similarity->model, from)->files[slot]];
    if (!is_habit(similarity, from, slot) || MAX(info->company, other->company) >= COMPANY)
        return 0;
    return weigh_shared(similarity, from, slot);
}

/* The shared-neighbour count, less the directory distance. Call mark_regulars first. */
static int weigh(const Similarity *similarity, FileId from, guint slot)
{
    const FileInfo *info = &similarity->info[from];
    const FileInfo *other = &similarity->info[model_row(similarity->model, from)->files[slot]];
    if (info->top != NULL || other->top != NULL)
        return 0;
    int shared = info->home == other->home ? weigh_at_home(similarity, from, slot)
                                           : weigh_abroad(similarity, from, slot);
    return shared + successor_bonus(similarity, from, slot);
}

/* A file from elsewhere that keeps being opened on behalf of this one. */
static gboolean is_borrowed(const Similarity *similarity, FileId from, guint slot)
{
    const FileInfo *info = &similarity->info[from];
    const FileInfo *other = &similarity->info[model_row(similarity->model, from)->files[slot]];
    if (other->top != NULL || other->home == info->home || !is_habit(similarity, from, slot))
        return FALSE;
    if (is_nested(similarity, from, slot))
        return TRUE;
    return info->top == NULL && info->company >= COMPANY && other->company < COMPANY &&
           weigh_shared(similarity, from, slot) >= similarity->model->params.near;
}

static void relate_regulars(Similarity *similarity, FileId id)
{
    const Neighbours *row = model_row(similarity->model, id);
    const FileInfo *info = &similarity->info[id];
    mark_regulars(similarity, id);
    for (guint slot = 0; slot < row->count; slot++) {
        FileId other = row->files[slot];
        if (!is_regular(info, slot) || clusters_are_combined(similarity->clusters, id, other) ||
            (info->has_pairs && pair_weights_contain(similarity->pairs, id, other)))
            continue;
        clusters_relate(similarity->clusters, id, other, weigh(similarity, id, slot));
        if (is_borrowed(similarity, id, slot))
            clusters_overlap(similarity->clusters, id, other);
    }
}

/* What use alone says of a pair, in one direction. */
static int weigh_use(Similarity *similarity, FileId from, FileId to)
{
    int slot = from < similarity->model->rows->len
                   ? neighbours_find(model_row(similarity->model, from), to)
                   : -1;
    if (slot < 0 || !is_regular(&similarity->info[from], slot))
        return -folder_penalty(similarity, from, to);
    mark_regulars(similarity, from);
    return weigh(similarity, from, slot);
}

static void relate_weighted(Similarity *similarity, const PairWeight *pair)
{
    FileInfo *first = &similarity->info[pair->first], *second = &similarity->info[pair->second];
    first->has_pairs = second->has_pairs = TRUE;
    if (clusters_are_combined(similarity->clusters, pair->first, pair->second))
        return;
    int forth = weigh_use(similarity, pair->first, pair->second);
    int back = weigh_use(similarity, pair->second, pair->first);
    int shared = pair->weight + MAX(forth, back);
    if (pair->weight >= WEIGHT_FORCED)
        shared = G_MAXINT;
    else if (first->top != second->top)
        shared = MIN(shared, similarity->model->params.far);
    clusters_relate(similarity->clusters, pair->first, pair->second, shared);
}

/* Like an investigator's, the word of a project's top folder forces a cluster. */
static void place_files(Similarity *similarity, const GPtrArray *used)
{
    g_autoptr(GHashTable) first_by_top = g_hash_table_new(NULL, NULL);
    for (FileId id = 0; id < used->len; id++) {
        const Candidate *candidate = used->pdata[id];
        FileInfo *info = &similarity->info[id];
        info->nearest = NO_SLOT;
        if (candidate == NULL)
            continue;
        info->folder = candidate->folder;
        info->is_evidence =
            id < similarity->model->rows->len && !model_is_frequent(similarity->model, id);
        info->top = folders_project_top(similarity->folders, info->folder);
        info->home =
            info->top != NULL ? info->top : folders_home(similarity->folders, info->folder);
        if (info->top == NULL)
            continue;
        const FileInfo *first = g_hash_table_lookup(first_by_top, info->top);
        if (first != NULL)
            clusters_relate(similarity->clusters, id, first - similarity->info, G_MAXINT);
        else
            g_hash_table_insert(first_by_top, info->top, info);
    }
}

GPtrArray *similarity_cluster(Candidates *candidates, const GArray *pairs)
{
    const Model *model = candidates->model;
    g_autofree FileInfo *info = g_new0(FileInfo, candidates->used->len);
    g_autoptr(Clusters) clusters = clusters_new(candidates->used->len, &model->params);
    Similarity similarity = {
        model,    candidates->folders,
        info,     pairs,
        clusters, (int)lround(log2(model->params.link_spread) * model->logs[1])};
    place_files(&similarity, candidates->used);
    for (FileId id = 0; id < model->rows->len; id++)
        if (info[id].is_evidence && has_use_for_regulars(&similarity, id))
            find_regulars(&similarity, id);
    for (guint i = 0; i < pairs->len; i++)
        relate_weighted(&similarity, &g_array_index(pairs, PairWeight, i));
    for (FileId id = 0; id < model->rows->len; id++)
        if (info[id].regulars != 0)
            relate_regulars(&similarity, id);
    return clusters_list(clusters);
}
