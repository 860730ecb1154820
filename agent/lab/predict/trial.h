/* Runs successor predictors over accesses, and scores them. One thread at a time. */
#pragma once

#include "lab/predict/lists.h"
#include "learn/model/successors.h"

/* First successor, last successor and Noah at stability 1, which the 2001 paper compares. */
#define PAIRING_COUNT (PREDICTOR_NOAH + 1)

typedef struct {
    Predictor predictor;
    Successors *successors;
    guint64 right; /* predictions and guesses */
    guint64 confident;
    guint64 confident_and_right;
} ScoredPredictor;

typedef struct {
    double general;  /* right ÷ events */
    double specific; /* confident and right ÷ confident */
    double coverage; /* confident ÷ events */
} Accuracy;

typedef struct {
    guint64 events;
    gint64 time_us;
    double scores[PAIRING_COUNT]; /* LTscores */
} Checkpoint;

typedef struct {
    const char *path;
    guint64 accesses;
    guint64 followed;
    guint64 right[PAIRING_COUNT];
} FileScore;

/* Read the fields freely, once it is finished. */
typedef struct {
    guint64 events;
    GArray *predictors;  /* the pairings come first, by PredictorKind */
    GArray *checkpoints; /* at most a few hundred, evenly spaced by events */
    GArray *files;       /* FileScores, from the least used to the most */
    Lists *lists;        /* NULL unless asked for */

    gboolean is_per_process;
    GHashTable *ids;
    GHashTable *streams;
    guint64 stride;
    gint64 last_us;
} Trial;

/* With `is_per_process`, a file's successor is the next that the same process uses. */
Trial *trial_new(gboolean is_per_process, gboolean with_lists);
void trial_free(Trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trial, trial_free)

/* Before the first access. Returns its index. */
guint trial_enter(Trial *trial, Predictor predictor);

/* Enters Noah and Recent Popularity from lax to strict. Returns the first one's index. */
guint trial_enter_range(Trial *trial);

/* An AccessFunc, with the trial as its data. */
void trial_add(const Access *access, gpointer user_data);
void trial_finish(Trial *trial);

static inline const ScoredPredictor *trial_predictor(const Trial *trial, guint index)
{
    return &g_array_index(trial->predictors, ScoredPredictor, index);
}

Accuracy trial_accuracy(const Trial *trial, guint index);

/*
 * How much the last successor's LTscore gains on the first's in 1,000 events: the least-squares
 * slope over `count` checkpoints from `first`.
 */
double trial_divergence(const Trial *trial, guint first, guint count);

/* By how much `kind` was more often right than the first successor about what followed the file. */
double file_score_gain(const FileScore *score, PredictorKind kind);
