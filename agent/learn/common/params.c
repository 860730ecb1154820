#include "learn/common/params.h"

#include "learn/common/forecast-weights.h"

const LearnParams learn_defaults = {
    .neighbours = NEIGHBOURS_MAX,
    .window = 100,
    .stale_uses = 32,
    .break_us = 2 * G_TIME_SPAN_HOUR,
    .kept_deletions = 1024,

    .near = 6,
    .far = 3,
    .folder_weight = 1,
    .habit = 3,
    .link_spread = 2.5,

    .visit_us = 30 * G_TIME_SPAN_MINUTE,
    .half_life_us = 3 * G_TIME_SPAN_DAY,
    .active_us = 14 * G_TIME_SPAN_DAY,
    .unopened_weight = 0.1,
    .bulky_bytes = 256 << 10,
    .extra_bytes = 32 << 20,

    .weights = &forecast_weights,
    .size_power = 1.15,
    .unopened_odds = 1,
    .recent_us = 3 * G_TIME_SPAN_DAY,
    .awake_us = 3 * G_TIME_SPAN_DAY,
    .awake_odds = 2,
    .urgent_odds = 0.25,
};
