#include "lab/predict/trial.h"

#include <string.h>

#define MAX_CHECKPOINTS 200
#define RANGE 10
#define DIVERGENCE_EVENTS 1000

static void scored_clear(gpointer data)
{
    ScoredPredictor *scored = data;
    successors_free(scored->successors);
}

Trial *trial_new(gboolean is_per_process, gboolean with_lists)
{
    Trial *trial = g_new0(Trial, 1);
    trial->is_per_process = is_per_process;
    trial->predictors = g_array_new(FALSE, FALSE, sizeof(ScoredPredictor));
    g_array_set_clear_func(trial->predictors, scored_clear);
    trial->checkpoints = g_array_new(FALSE, FALSE, sizeof(Checkpoint));
    trial->files = g_array_new(FALSE, FALSE, sizeof(FileScore));
    trial->lists = with_lists ? lists_new() : NULL;
    trial->ids = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    trial->streams = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    trial->stride = 1;
    for (PredictorKind kind = 0; kind < PAIRING_COUNT; kind++)
        trial_enter(trial, (Predictor){kind, .stability = 1});
    return trial;
}

void trial_free(Trial *trial)
{
    g_array_unref(trial->predictors);
    g_array_unref(trial->checkpoints);
    g_array_unref(trial->files);
    g_clear_pointer(&trial->lists, lists_free);
    g_hash_table_unref(trial->ids);
    g_hash_table_unref(trial->streams);
    g_free(trial);
}

guint trial_enter(Trial *trial, Predictor predictor)
{
    ScoredPredictor scored = {predictor, successors_new(predictor)};
    g_array_append_val(trial->predictors, scored);
    return trial->predictors->len - 1;
}

guint trial_enter_range(Trial *trial)
{
    guint first = trial->predictors->len;
    for (guint stability = 0; stability <= RANGE; stability++)
        trial_enter(trial, (Predictor){PREDICTOR_NOAH, stability});
    for (guint j = 1; j <= RANGE; j++)
        trial_enter(trial, (Predictor){PREDICTOR_POPULARITY, .j = j, .k = RANGE});
    return first;
}

static FileId intern(Trial *trial, const char *path)
{
    gpointer id = NULL;
    if (g_hash_table_lookup_extended(trial->ids, path, NULL, &id))
        return GPOINTER_TO_UINT(id);
    char *copy = g_strdup(path);
    FileScore score = {copy};
    g_hash_table_insert(trial->ids, copy, GUINT_TO_POINTER(trial->files->len));
    g_array_append_val(trial->files, score);
    return trial->files->len - 1;
}

/* The stream's latest files, as lists_add takes them. */
static FileId *find_stream(Trial *trial, int pid)
{
    gpointer key = GINT_TO_POINTER(trial->is_per_process ? pid : 0);
    FileId *earlier = g_hash_table_lookup(trial->streams, key);
    if (earlier == NULL) {
        earlier = g_new(FileId, LISTS_MAX_WINDOW);
        for (guint i = 0; i < LISTS_MAX_WINDOW; i++)
            earlier[i] = FILE_NONE;
        g_hash_table_insert(trial->streams, key, earlier);
    }
    return earlier;
}

static void judge(Trial *trial, FileId previous, FileId file)
{
    FileScore *score = &g_array_index(trial->files, FileScore, previous);
    score->followed++;
    for (guint i = 0; i < trial->predictors->len; i++) {
        ScoredPredictor *scored = &g_array_index(trial->predictors, ScoredPredictor, i);
        Prediction prediction = successors_predict(scored->successors, previous);
        gboolean is_right = prediction.file == file;
        scored->right += is_right;
        scored->confident += prediction.is_confident;
        scored->confident_and_right += is_right && prediction.is_confident;
        if (i < PAIRING_COUNT)
            score->right[i] += is_right;
        successors_learn(scored->successors, previous, file);
    }
}

static void add_checkpoint(Trial *trial)
{
    Checkpoint checkpoint = {trial->events, trial->last_us};
    for (guint i = 0; i < PAIRING_COUNT; i++)
        checkpoint.scores[i] = trial_accuracy(trial, i).general;
    g_array_append_val(trial->checkpoints, checkpoint);
}

static void thin_checkpoints(Trial *trial)
{
    Checkpoint *all = &g_array_index(trial->checkpoints, Checkpoint, 0);
    for (gsize i = 0; i < MAX_CHECKPOINTS / 2; i++)
        all[i] = all[2 * i + 1];
    g_array_set_size(trial->checkpoints, MAX_CHECKPOINTS / 2);
    trial->stride *= 2;
}

void trial_add(const Access *access, gpointer user_data)
{
    Trial *trial = user_data;
    if (access->op == ACCESS_EXIT && trial->is_per_process)
        g_hash_table_remove(trial->streams, GINT_TO_POINTER(access->pid));
    if (!successors_count_access(access))
        return;
    FileId file = intern(trial, access->path);
    FileId *earlier = find_stream(trial, access->pid);
    g_array_index(trial->files, FileScore, file).accesses++;
    if (earlier[0] != FILE_NONE)
        judge(trial, earlier[0], file);
    if (trial->lists != NULL)
        lists_add(trial->lists, earlier, file);
    memmove(earlier + 1, earlier, (LISTS_MAX_WINDOW - 1) * sizeof *earlier);
    earlier[0] = file;

    trial->last_us = access->time_us;
    if (++trial->events % trial->stride == 0)
        add_checkpoint(trial);
    if (trial->checkpoints->len == MAX_CHECKPOINTS)
        thin_checkpoints(trial);
}

static int compare_use(gconstpointer first, gconstpointer second)
{
    const FileScore *a = first;
    const FileScore *b = second;
    return (a->accesses > b->accesses) - (a->accesses < b->accesses);
}

void trial_finish(Trial *trial)
{
    if (trial->events % trial->stride != 0)
        add_checkpoint(trial);
    g_array_sort(trial->files, compare_use);
}

static double share(guint64 part, guint64 whole)
{
    return (double)part / (double)MAX(whole, 1);
}

Accuracy trial_accuracy(const Trial *trial, guint index)
{
    const ScoredPredictor *scored = trial_predictor(trial, index);
    return (Accuracy){share(scored->right, trial->events),
                      share(scored->confident_and_right, scored->confident),
                      share(scored->confident, trial->events)};
}

double trial_divergence(const Trial *trial, guint first, guint count)
{
    double steps = 0, gaps = 0, squares = 0, products = 0;
    for (guint i = 0; i < count; i++) {
        const Checkpoint *start = &g_array_index(trial->checkpoints, Checkpoint, first);
        double step = (double)(start[i].events - start->events) / DIVERGENCE_EVENTS;
        double gap = start[i].scores[PREDICTOR_LAST] - start[i].scores[PREDICTOR_FIRST];
        steps += step;
        gaps += gap;
        squares += step * step;
        products += step * gap;
    }
    double spread = count * squares - steps * steps;
    return spread > 0 ? (count * products - steps * gaps) / spread : 0;
}

double file_score_gain(const FileScore *score, PredictorKind kind)
{
    return share(score->right[kind], score->followed) -
           share(score->right[PREDICTOR_FIRST], score->followed);
}
