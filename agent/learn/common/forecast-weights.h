/* What the forecast reads of a file, and the fitted weight of each. Any thread. */
#pragma once

/*
 * What is known of a file. All but two are logarithms. Its kind is its extension, its peers are the
 * files of its kind in its folder, and candidates_area gives its area.
 */
typedef enum {
    FEATURE_CONSTANT,
    FEATURE_ALL_HEAT, /* the mean of all files, over months */

    /* For a used file only. */
    FEATURE_IDLE,         /* days since its last use */
    FEATURE_KNOWN,        /* days since its first */
    FEATURE_HEAT,         /* its days of use, over months */
    FEATURE_KIND_OPENED,  /* the share of its kind that was ever opened */
    FEATURE_PEERS_REUSED, /* the share of its used peers that were used on a second day */
    FEATURE_AREA_HEAT,    /* the mean of its area, over days */
    FEATURE_KIND_IN_AREA, /* the files of its kind in its area */

    /* For an unopened file only. */
    FEATURE_MODIFIED, /* 1 if it has just changed, fading to 0 */
    FEATURE_KIND_REUSED,
    FEATURE_PEERS_HEAT, /* their mean, over days */
    FEATURE_COUNT,
} ForecastFeature;

typedef struct ForecastWeights {
    float used[FEATURE_COUNT];
    float unopened[FEATURE_COUNT];
} ForecastWeights;

extern const ForecastWeights forecast_weights;
