/*
 * SEER as published: clusters by shared neighbours less directory distance (3.3), hoarded whole,
 * the latest used first, after the critical and frequent files (4.2, 4.3). Sizes play no part.
 */
#include "lab/simulate/ranker.h"
#include "learn/projects/clusters.h"

typedef struct {
    const Model *model;
    TreeFile **files; /* by FileId; NULL for those that are gone */
} Seer;

typedef struct {
    const Cluster *cluster;
    gint64 last_us;
} Turn;

static int count_slashes(const char *text)
{
    int count = 0;
    for (; *text != '\0'; text++)
        count += *text == '/';
    return count;
}

static int directory_distance(const char *first, const char *second)
{
    gsize common = 0;
    while (first[common] != '\0' && first[common] == second[common])
        common++;
    return count_slashes(first + common) + count_slashes(second + common);
}

static void relate_all(const Seer *seer, Clusters *clusters)
{
    const Model *model = seer->model;
    g_autofree FileId *seen_by = g_new0(FileId, model->rows->len + 1);
    for (FileId id = 0; id < model->rows->len; id++) {
        const Neighbours *row = model_row(model, id);
        if (seer->files[id] == NULL)
            continue;
        for (guint slot = 0; slot < row->count; slot++)
            seen_by[row->files[slot]] = id + 1;
        for (guint slot = 0; slot < row->count; slot++) {
            FileId other = row->files[slot];
            if (seer->files[other] == NULL || clusters_are_combined(clusters, id, other))
                continue;
            const Neighbours *theirs = model_row(model, other);
            int shared = -model->params.folder_weight *
                         directory_distance(seer->files[id]->path, seer->files[other]->path);
            for (guint i = 0; i < theirs->count; i++)
                shared += seen_by[theirs->files[i]] == id + 1;
            clusters_relate(clusters, id, other, shared);
        }
    }
}

static int compare_turns(gconstpointer first, gconstpointer second)
{
    const Turn *a = first, *b = second;
    return (a->last_us < b->last_us) - (a->last_us > b->last_us);
}

static void rank_clusters(const Seer *seer, const GPtrArray *clusters, GPtrArray *ranking)
{
    g_autoptr(GArray) turns = g_array_new(FALSE, FALSE, sizeof(Turn));
    for (guint i = 0; i < clusters->len; i++) {
        Turn turn = {clusters->pdata[i], 0};
        for (guint j = 0; j < turn.cluster->own; j++) {
            FileId id = g_array_index(turn.cluster->files, FileId, j);
            turn.last_us = MAX(turn.last_us, files_get(&seer->model->files, id)->last_used_us);
        }
        g_array_append_val(turns, turn);
    }
    g_array_sort(turns, compare_turns);
    for (guint i = 0; i < turns->len; i++) {
        const GArray *ids = g_array_index(turns, Turn, i).cluster->files;
        for (guint j = 0; j < ids->len; j++)
            if (seer->files[g_array_index(ids, FileId, j)] != NULL)
                g_ptr_array_add(ranking, seer->files[g_array_index(ids, FileId, j)]);
    }
}

static void rank(gpointer state, const Situation *situation, GPtrArray *ranking)
{
    const Model *model = situation->model;
    Catalog *catalog = tree_catalog(situation->tree);
    g_autofree TreeFile **files = g_new0(TreeFile *, model->rows->len + 1);
    for (FileId id = 0; id < model->rows->len; id++) {
        const char *path = files_get(&model->files, id)->path;
        files[id] = path != NULL ? tree_find(situation->tree, path) : NULL;
        if (files[id] != NULL &&
            (model_is_frequent(model, id) ||
             model_is_critical(model, path, catalog->root_of(catalog, path), files[id]->size)))
            g_ptr_array_add(ranking, files[id]);
    }
    Seer seer = {model, files};
    g_autoptr(Clusters) clusters = clusters_new(model->rows->len, &model->params);
    relate_all(&seer, clusters);
    g_autoptr(GPtrArray) list = clusters_list(clusters);
    rank_clusters(&seer, list, ranking);
}

const Ranker ranker_seer = {.is_learned = TRUE, .rank = rank};
