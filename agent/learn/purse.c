#include "learn/purse.h"

static gboolean fits(const Purse *purse, guint64 bytes)
{
    return purse->spent <= purse->budget && bytes <= purse->budget - purse->spent;
}

void purse_choose(Purse *purse, Candidate *candidate, PlanReason reason)
{
    if (is_settled(&candidate->file))
        return;
    candidate->file.is_chosen = TRUE;
    candidate->file.reason = reason;
    purse->spent += candidate->file.size;
    g_ptr_array_add(purse->chosen, candidate);
}

void purse_choose_if_it_fits(Purse *purse, Candidate *candidate, PlanReason reason)
{
    if (!candidate->is_barred && fits(purse, candidate->file.size))
        purse_choose(purse, candidate, reason);
}

gboolean purse_choose_together(Purse *purse, const GPtrArray *files, PlanReason reason)
{
    guint64 cost = 0;
    for (guint i = 0; i < files->len; i++) {
        const Candidate *candidate = files->pdata[i];
        cost += is_settled(&candidate->file) || candidate->is_barred ? 0 : candidate->file.size;
    }
    if (cost > 0 && !fits(purse, cost))
        return FALSE;
    for (guint i = 0; i < files->len; i++)
        if (!((Candidate *)files->pdata[i])->is_barred)
            purse_choose(purse, files->pdata[i], reason);
    return TRUE;
}

void purse_need(Purse *purse, Candidate *candidate, PlanReason reason)
{
    if (candidate->is_needed || candidate->is_barred || candidate->file.is_local)
        return;
    candidate->is_needed = TRUE;
    if (!candidate->file.is_chosen)
        candidate->file.reason = reason;
    purse->recent_unneeded -= candidate->is_recent ? candidate->file.size : 0;
    purse->needed += candidate->file.size;
}
