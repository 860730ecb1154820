/* The odds that each file is used in the coming week: a logistic model. For one plan. */
#pragma once

#include "learn/candidates.h"

/*
 * What is known of a file. All but two are logarithms. Its kind is its extension, its peers are the
 * files of its kind in its folder, and candidates_area gives its area.
 */
typedef enum {
    SIGN_CONSTANT,
    SIGN_ALL_HEAT, /* the mean of all files, over months */

    /* For a used file only. */
    SIGN_IDLE,         /* days since its last use */
    SIGN_KNOWN,        /* days since its first */
    SIGN_HEAT,         /* its days of use, over months */
    SIGN_KIND_OPENED,  /* the share of its kind that was ever opened */
    SIGN_PEERS_REUSED, /* the share of its used peers that were used on a second day */
    SIGN_AREA_HEAT,    /* the mean of its area, over days */
    SIGN_RIVALS,       /* the files of its kind in its area */

    /* For an unopened file only. */
    SIGN_MODIFIED, /* 1 if it has just changed, fading to 0 */
    SIGN_KIND_REUSED,
    SIGN_PEERS_HEAT, /* their mean, over days */
    SIGN_COUNT,
} Sign;

typedef struct ForecastWeights {
    float used[SIGN_COUNT];
    float unopened[SIGN_COUNT];
} ForecastWeights;

extern const ForecastWeights forecast_weights;

typedef void (*SignsFunc)(Candidate *candidate, const float signs[SIGN_COUNT], gpointer user_data);

/* Calls `func` for each candidate that is not local. Signs that are not for it are 0. */
void forecast_read_signs(Candidates *candidates, SignsFunc func, gpointer user_data);

/* Sets each candidate's log_odds. */
void forecast(Candidates *candidates);
