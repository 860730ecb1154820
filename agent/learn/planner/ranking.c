#include "learn/planner/ranking.h"

#include <math.h>

/* What any file costs in effect, so that empty ones are not worth infinitely much. */
#define FILE_OVERHEAD_BYTES 128.0F

/* A rank is two digits, and spans logarithms of worth from BEST_WORTH to BEST_WORTH - 128. */
#define DIGIT_BITS 11
#define DIGITS (1 << DIGIT_BITS)
#define BEST_WORTH 16
#define RANKS_PER_UNIT 32768

/* If files were needed independently, odds per byte would make the miss-free hoard smallest. */
static guint32 rank_of(const Candidate *candidate, const LearnParams *params, float unopened)
{
    float cost =
        (float)params->size_power * logf((float)candidate->file.size + FILE_OVERHEAD_BYTES);
    float worth = candidate->log_odds - cost + (candidate->usage == NULL ? unopened : 0);
    float rank = (BEST_WORTH - worth) * RANKS_PER_UNIT;
    return (guint32)CLAMP(rank, 0, DIGITS * DIGITS - 1);
}

static void sort_by_digit(const RankedFile *from, RankedFile *to, guint count, guint shift)
{
    guint starts[DIGITS + 1] = {0};
    for (guint i = 0; i < count; i++)
        starts[(from[i].rank >> shift) % DIGITS + 1]++;
    for (guint digit = 1; digit < DIGITS; digit++)
        starts[digit] += starts[digit - 1];
    for (guint i = 0; i < count; i++)
        to[starts[(from[i].rank >> shift) % DIGITS]++] = from[i];
}

GArray *ranking_make(const Candidates *candidates)
{
    const LearnParams *params = &candidates->model->params;
    guint count = candidates->all->len;
    GArray *list = g_array_set_size(g_array_new(FALSE, FALSE, sizeof(RankedFile)), count);
    RankedFile *ranking = (RankedFile *)list->data;
    float unopened = logf((float)params->unopened_odds);
    gint64 since_us = candidates->request->now_us - params->recent_us;
    for (guint i = 0; i < count; i++) {
        Candidate *candidate = candidates->all->pdata[i];
        ranking[i] = (RankedFile){
            .candidate = candidate,
            .rank = rank_of(candidate, params, unopened),
            .is_used = candidate->usage != NULL,
            .is_recent = candidate->usage != NULL && candidate->file.last_used_us >= since_us,
            .is_of_last_day = candidates_is_of_last_day(candidates, candidate),
        };
    }
    g_autofree RankedFile *spare = g_new0(RankedFile, count + 1);
    sort_by_digit(ranking, spare, count, 0);
    sort_by_digit(spare, ranking, count, DIGIT_BITS);
    return list;
}
