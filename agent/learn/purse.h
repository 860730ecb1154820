/* The budget of one plan, as it is spent. */
#pragma once

#include "learn/candidates.h"

typedef struct {
    guint64 budget;
    guint64 spent;
    guint64 needed;          /* what the stages so far would take if there were room */
    guint64 recent_unneeded; /* the bytes of the recent files that are not counted in that */
    GPtrArray *chosen;       /* Candidates, in that order */
} Purse;

static inline gboolean is_settled(const PlanFile *file)
{
    return file->is_chosen || file->is_local;
}

/* Even beyond the budget. */
void purse_choose(Purse *purse, Candidate *candidate, PlanReason reason);

/* These two pass over barred files. The second takes all the Candidates, or none. */
void purse_choose_if_it_fits(Purse *purse, Candidate *candidate, PlanReason reason);
gboolean purse_choose_together(Purse *purse, const GPtrArray *files, PlanReason reason);

void purse_need(Purse *purse, Candidate *candidate, PlanReason reason);
