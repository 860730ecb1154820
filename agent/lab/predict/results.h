/* What a finished trial found, as floating records (a{sv}) and lists of them. Any thread. */
#pragma once

#include "lab/predict/trial.h"

#define PREDICTOR_NAMES "first|last|noah|popularity"

/* As on the command line. */
const char *predictor_name(PredictorKind kind);

/* In words, without its parameters. */
const char *predictor_title(PredictorKind kind);

GVariant *results_of_predictor(const Trial *trial, guint index);

/* The first and last successors, and the range that trial_enter_range returned. */
GVariant *results_of_range(const Trial *trial, guint range);

GVariant *results_of_checkpoints(const Trial *trial);
GVariant *results_of_files(const Trial *trial);

/* These two need the trial's lists. */
GVariant *results_of_unique_successors(const Trial *trial);
GVariant *results_of_lists(const Trial *trial);
