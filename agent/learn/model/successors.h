/*
 * Predicts which file follows which, as in Amer and Long (2001) and in Amer, Long, Pâris and Burns
 * (2002). Files are numbered densely from 0. One thread at a time.
 */
#pragma once

#include "learn/common/access.h"
#include "learn/model/files.h"

#define SUCCESSORS_MAX_K 1000
#define SUCCESSORS_CHAIN 8

typedef enum {
    PREDICTOR_FIRST,
    PREDICTOR_LAST,
    PREDICTOR_NOAH,
    PREDICTOR_POPULARITY,
} PredictorKind;

typedef struct {
    PredictorKind kind;
    guint stability; /* Noah adopts a successor once it has repeated this often in a row */
    guint j;         /* Recent Popularity is confident of one that is j of the last k */
    guint k;
} Predictor;

typedef struct {
    FileId file;           /* FILE_NONE if nothing has followed yet */
    gboolean is_confident; /* if not, the file is a guess */
} Prediction;

typedef struct Successors Successors;

/* What the agent fetches ahead by. */
extern const Predictor prefetch_predictor;

Successors *successors_new(Predictor predictor);
void successors_free(Successors *successors);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Successors, successors_free)

void successors_learn(Successors *successors, FileId file, FileId next);
Prediction successors_predict(const Successors *successors, FileId file);

/* Puts up to SUCCESSORS_CHAIN confident successors, each of the one before, into `chain`. */
guint successors_follow(const Successors *successors, FileId file, FileId *chain);

/* Whether an access is one of the events that the predictors see. */
gboolean successors_count_access(const Access *access);
