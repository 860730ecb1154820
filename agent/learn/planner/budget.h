/* The budget of one plan, as it is spent. */
#pragma once

#include "learn/candidates/candidates.h"

typedef struct {
    guint64 limit;
    guint64 spent;
    guint64 needed;          /* what the stages so far would take if there were room */
    guint64 recent_unneeded; /* the bytes of the recent files that are not counted in that */
    GPtrArray *chosen;       /* Candidates, in that order */
} Budget;

static inline gboolean is_settled(const PlanFile *file)
{
    return file->is_chosen || file->is_local;
}

/* Even beyond the budget. */
void budget_choose(Budget *budget, Candidate *candidate, PlanReason reason);

/* These two pass over barred files. The second takes all the Candidates, or none. */
void budget_choose_if_it_fits(Budget *budget, Candidate *candidate, PlanReason reason);
gboolean budget_choose_together(Budget *budget, const GPtrArray *files, PlanReason reason);

void budget_need(Budget *budget, Candidate *candidate, PlanReason reason);
