#include "config.h"

#include "service/query/reasons.h"

#include <glib/gi18n.h>

static char *with_project(const PlanFile *file, const PlanProject *project)
{
    if (project->is_pinned)
        return g_strdup_printf(_("It belongs to “%s”, which is pinned."), project->name);
    if (file->last_used_us == 0)
        return g_strdup_printf(_("You have not opened it, but it goes with “%s”."), project->name);
    return g_strdup_printf(_("You used it in “%s”, which is hoarded whole."), project->name);
}

static char *why_chosen(const PlanFile *file, const PlanProject *project)
{
    if (file->reason == PLAN_REASON_HELD)
        return g_strdup(_("It is open, or has changes that are not sent yet."));
    if (file->reason == PLAN_REASON_MISSED)
        return g_strdup(_("You missed it while you were offline."));
    if (project != NULL && (project->is_pinned || file->reason == PLAN_REASON_PROJECT))
        return with_project(file, project);
    if (file->reason == PLAN_REASON_PINNED)
        return g_strdup(_("It is pinned, or is in a pinned folder."));
    if (file->reason == PLAN_REASON_CRITICAL)
        return g_strdup(_("Programs may not start without it, so it is always kept."));
    if (file->reason == PLAN_REASON_FREQUENT)
        return g_strdup(_("You use it all the time."));
    if (file->reason == PLAN_REASON_RECENT)
        return g_strdup(_("You used it in your last few days of work."));
    if (file->reason == PLAN_REASON_MODIFIED)
        return g_strdup(_("It was changed lately, and there is room for it."));
    if (file->last_used_us == 0)
        return g_strdup(_("It lies near files that you use, and there is room for it."));
    return g_strdup(_("You have used it, and there is room for it."));
}

static char *why_passed_over(const PlanFile *file, const PlanProject *project)
{
    if (project != NULL && project->is_excluded)
        return g_strdup_printf(_("It belongs to “%s”, which you excluded."), project->name);
    if (project != NULL && project->more_budget > 0) {
        g_autofree char *size = g_format_size_full(project->more_budget, G_FORMAT_SIZE_IEC_UNITS);
        /* Translators: a project's name, and a size. */
        return g_strdup_printf(_("It belongs to “%s”, which needs %s more budget."), project->name,
                               size);
    }
    if (project != NULL && !project->is_active)
        return g_strdup_printf(
            _("You have not worked on “%s” lately, and likelier files fill the budget."),
            project->name);
    return g_strdup(_("The budget has no room for it beside likelier files."));
}

/* Takes `reason`. Says so where the hoard is not yet as the plan would have it. */
static char *add_state(char *reason, gboolean is_chosen, gboolean is_hoarded)
{
    if (is_chosen == is_hoarded)
        return reason;
    g_autofree char *first = reason;
    return g_strconcat(first, " ",
                       is_hoarded ? _("Its copy stays until the room is needed.")
                                  : _("It is fetched when the hoard is next filled."),
                       NULL);
}

char *reason_for(const PlanFile *file, const PlanProject *project)
{
    if (file->is_local)
        return reason_for_unplanned(TRUE, TRUE);
    return add_state(file->is_chosen ? why_chosen(file, project) : why_passed_over(file, project),
                     file->is_chosen, file->is_hoarded);
}

char *reason_for_unplanned(gboolean is_hoarded, gboolean is_local)
{
    if (is_local)
        return g_strdup(_("It is on the local disk, so it is always at hand."));
    return add_state(g_strdup(_("You have not used it, nor anything that goes with it.")), FALSE,
                     is_hoarded);
}
