#include "learn/planner/budget.h"

static gboolean fits(const Budget *budget, guint64 bytes)
{
    return budget->spent <= budget->limit && bytes <= budget->limit - budget->spent;
}

void budget_choose(Budget *budget, Candidate *candidate, PlanReason reason)
{
    if (is_settled(&candidate->file))
        return;
    candidate->file.is_chosen = TRUE;
    candidate->file.reason = reason;
    budget->spent += candidate->file.size;
    g_ptr_array_add(budget->chosen, candidate);
}

void budget_choose_if_it_fits(Budget *budget, Candidate *candidate, PlanReason reason)
{
    if (!candidate->is_barred && fits(budget, candidate->file.size))
        budget_choose(budget, candidate, reason);
}

gboolean budget_choose_together(Budget *budget, const GPtrArray *files, PlanReason reason)
{
    guint64 cost = 0;
    for (guint i = 0; i < files->len; i++) {
        const Candidate *candidate = files->pdata[i];
        cost += is_settled(&candidate->file) || candidate->is_barred ? 0 : candidate->file.size;
    }
    if (cost > 0 && !fits(budget, cost))
        return FALSE;
    for (guint i = 0; i < files->len; i++)
        if (!((Candidate *)files->pdata[i])->is_barred)
            budget_choose(budget, files->pdata[i], reason);
    return TRUE;
}

void budget_need(Budget *budget, Candidate *candidate, PlanReason reason)
{
    if (candidate->is_needed || candidate->is_barred || candidate->file.is_local)
        return;
    candidate->is_needed = TRUE;
    if (!candidate->file.is_chosen)
        candidate->file.reason = reason;
    budget->recent_unneeded -= candidate->is_recent ? candidate->file.size : 0;
    budget->needed += candidate->file.size;
}
