#include "learn/kinship.h"

/* With fewer regular neighbours in its home than this, a file belongs with others elsewhere. */
#define COMPANY 2

typedef struct {
    Folder *folder; /* NULL if the file is gone */
    Folder *top;
    Folder *home;
    guint32 regulars; /* a bit for each slot whose file usually follows this one */
    guint8 regular_count;
    guint8 company;
    guint8 best_samples;
    guint8 nearest; /* the slot of the nearest regular */
    FileId seen_by; /* the last file to have this one among its regulars, plus 1 */
} Kin;

typedef struct {
    const Model *model;
    Kin *kin;
    Clusters *clusters;
} Kinship;

static gboolean is_regular(const Kin *kin, guint slot)
{
    return ((kin->regulars >> slot) & 1) != 0;
}

/* A short history fills a row with whatever came next. Those that keep coming are the evidence. */
static void find_regulars(Kinship *kinship, FileId id)
{
    const Neighbours *row = model_row(kinship->model, id);
    Kin *kin = &kinship->kin[id];
    for (guint slot = 0; slot < row->count; slot++)
        if (kinship->kin[row->files[slot]].folder != NULL)
            kin->best_samples = MAX(kin->best_samples, row->samples[slot]);
    for (guint slot = 0; slot < row->count; slot++) {
        const Kin *other = &kinship->kin[row->files[slot]];
        if (other->folder == NULL || row->samples[slot] * 2 <= kin->best_samples)
            continue;
        if (kin->regulars == 0 || row->log_means[slot] < row->log_means[kin->nearest])
            kin->nearest = slot;
        kin->regulars |= 1U << slot;
        kin->regular_count++;
        kin->company += other->home == kin->home;
    }
}

/* Counts the two files themselves, and scales short rows up, so that small projects cluster. */
static int count_shared(const Kinship *kinship, FileId from, FileId to)
{
    const Neighbours *row = model_row(kinship->model, to);
    const Kin *kin = &kinship->kin[to];
    int shared = 1;
    for (guint slot = 0; slot < row->count; slot++)
        shared += is_regular(kin, slot) && kinship->kin[row->files[slot]].seen_by == from + 1;
    return shared * NEIGHBOURS_MAX /
           (1 + MAX(kinship->kin[from].regular_count, kin->regular_count));
}

static int folder_distance(Folder *first, Folder *second)
{
    const Folder *common = folders_common(first, second);
    guint depths = first->depth + second->depth;
    return (int)(common != NULL ? depths - 2 * common->depth : depths + 2);
}

static int weigh(const Kinship *kinship, FileId from, guint slot)
{
    const LearnParams *params = &kinship->model->params;
    const Neighbours *row = model_row(kinship->model, from);
    const Kin *kin = &kinship->kin[from];
    const Kin *other = &kinship->kin[row->files[slot]];
    gboolean is_habit = row->samples[slot] >= params->habit;
    gboolean is_nested = row->log_means[slot] < kinship->model->logs[1];

    /* Turning from one project to another looks like any other pair of references. */
    if (kin->top != NULL || other->top != NULL)
        return other->top == NULL && is_habit && is_nested ? params->far : 0;
    gboolean has_stray = MIN(kin->company, other->company) < COMPANY;
    if (kin->home != other->home && !(is_habit && (is_nested || has_stray)))
        return 0;

    int shared = count_shared(kinship, from, row->files[slot]) -
                 params->folder_weight * folder_distance(kin->folder, other->folder);
    if (slot == kin->nearest)
        return kin->home == other->home ? params->near : shared;
    /* A file that is used once a session is followed as regularly by the next session's files. */
    gboolean is_rarer = kin->best_samples * 2 <= other->best_samples;
    gboolean is_distant = 1 + neighbours_distance(row, slot) >
                          params->link_spread * MAX(2, 1 + neighbours_distance(row, kin->nearest));
    return is_rarer || is_distant ? 0 : shared;
}

static void relate_regulars(Kinship *kinship, FileId id)
{
    const Neighbours *row = model_row(kinship->model, id);
    Kin *kin = &kinship->kin[id];
    kin->seen_by = id + 1;
    for (guint slot = 0; slot < row->count; slot++)
        if (is_regular(kin, slot))
            kinship->kin[row->files[slot]].seen_by = id + 1;
    for (guint slot = 0; slot < row->count; slot++) {
        FileId other = row->files[slot];
        if (is_regular(kin, slot) && !clusters_are_combined(kinship->clusters, id, other))
            clusters_relate(kinship->clusters, id, other, weigh(kinship, id, slot));
    }
}

/* Like an investigator's, the word of a project's top folder forces a cluster. */
static void place_files(Kinship *kinship, Candidates *candidates)
{
    g_autoptr(GHashTable) last_by_top = g_hash_table_new(NULL, NULL);
    for (FileId id = 0; id < candidates->used->len; id++) {
        const Candidate *candidate = candidates->used->pdata[id];
        if (candidate == NULL)
            continue;
        Kin *kin = &kinship->kin[id];
        kin->folder = candidate->folder;
        kin->top = folders_project_top(candidates->folders, kin->folder);
        kin->home = kin->top != NULL ? kin->top : folders_home(candidates->folders, kin->folder);
        if (kin->top == NULL)
            continue;
        const Kin *last = g_hash_table_lookup(last_by_top, kin->top);
        if (last != NULL)
            clusters_relate(kinship->clusters, id, last - kinship->kin, G_MAXINT);
        g_hash_table_insert(last_by_top, kin->top, kin);
    }
}

GPtrArray *kinship_cluster(Candidates *candidates)
{
    const Model *model = candidates->model;
    g_autofree Kin *kin = g_new0(Kin, candidates->used->len);
    g_autoptr(Clusters) clusters = clusters_new(candidates->used->len, &model->params);
    Kinship kinship = {model, kin, clusters};
    place_files(&kinship, candidates);
    for (FileId id = 0; id < model->rows->len; id++)
        if (kin[id].folder != NULL)
            find_regulars(&kinship, id);
    for (FileId id = 0; id < model->rows->len; id++)
        relate_regulars(&kinship, id);
    return clusters_list(clusters);
}
