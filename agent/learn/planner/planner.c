#include "learn/planner/planner.h"

#include <math.h>

#include "learn/candidates/forecast.h"
#include "learn/candidates/surroundings.h"
#include "learn/planner/budget.h"
#include "learn/planner/ranking.h"
#include "learn/planner/scopes.h"
#include "learn/projects/projects.h"

#define NEWEST_MAX 10000

/* In the first hoard, a file that takes more than this part of the budget waits for the others. */
#define NEWEST_BUDGET_PARTS 10

typedef struct {
    Candidates *candidates;
    const LearnParams *params;
    GPtrArray *projects;
    GArray *ranking; /* best first */
    Budget budget;
    GPtrArray *recent;
    guint64 recent_bytes;
} Planner;

static const RankedFile *ranked_at(const Planner *planner, guint place)
{
    return &g_array_index(planner->ranking, RankedFile, place);
}

static void force(Planner *planner, const GPtrArray *files, PlanReason reason)
{
    for (guint i = 0; i < files->len; i++) {
        ((Candidate *)files->pdata[i])->is_barred = FALSE;
        budget_need(&planner->budget, files->pdata[i], reason);
        budget_choose(&planner->budget, files->pdata[i], reason);
    }
}

static void force_paths(Planner *planner, const char *const *paths, PlanReason reason)
{
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    for (; paths != NULL && *paths != NULL; paths++)
        candidates_expand(planner->candidates, *paths, found);
    force(planner, found, reason);
}

static void choose_each(Planner *planner, const GPtrArray *files, PlanReason reason)
{
    for (guint i = 0; i < files->len; i++) {
        budget_need(&planner->budget, files->pdata[i], reason);
        budget_choose_if_it_fits(&planner->budget, files->pdata[i], reason);
    }
}

static void choose_essentials(Planner *planner)
{
    const PlanRequest *request = planner->candidates->request;
    force_paths(planner, request->held, PLAN_REASON_HELD);
    force_paths(planner, request->pins, PLAN_REASON_PINNED);
    for (guint i = 0; i < planner->projects->len; i++) {
        const PlanProject *project = planner->projects->pdata[i];
        if (project->is_pinned)
            force(planner, project->files, PLAN_REASON_PINNED);
    }
    choose_each(planner, planner->candidates->missed, PLAN_REASON_MISSED);

    g_autoptr(GPtrArray) critical = g_ptr_array_new();
    g_autoptr(GPtrArray) frequent = g_ptr_array_new();
    surroundings_find_critical(planner->candidates, critical, frequent);
    choose_each(planner, critical, PLAN_REASON_CRITICAL);
    choose_each(planner, frequent, PLAN_REASON_FREQUENT);
}

static void list_recent(Planner *planner)
{
    for (guint i = 0; i < planner->ranking->len; i++) {
        Candidate *candidate = ranked_at(planner, i)->candidate;
        if (ranked_at(planner, i)->is_recent && !candidate->file.is_local &&
            !candidate->is_barred) {
            g_ptr_array_add(planner->recent, candidate);
            candidate->is_recent = TRUE;
            planner->budget.recent_unneeded += candidate->is_needed ? 0 : candidate->file.size;
            planner->recent_bytes += candidate->file.size;
        }
    }
}

/* More would crowd out whole projects. */
static gboolean has_room_for_recent(const Planner *planner, guint64 budget)
{
    return planner->recent_bytes <= budget / 2;
}

/* The budget for all that is needed so far. A larger one may let the recent files go first. */
static guint64 needed_budget(const Planner *planner)
{
    guint64 bytes = planner->budget.needed;
    if (has_room_for_recent(planner, planner->budget.limit) || !has_room_for_recent(planner, bytes))
        return bytes;
    return bytes + planner->budget.recent_unneeded;
}

static void choose_whole(Planner *planner, PlanProject *project)
{
    for (guint i = 0; i < project->files->len; i++)
        budget_need(&planner->budget, project->files->pdata[i], PLAN_REASON_PROJECT);
    project->is_chosen =
        budget_choose_together(&planner->budget, project->files, PLAN_REASON_PROJECT);
    /* More budget would go to the likelier projects first, so it must cover those too. */
    if (!project->is_chosen)
        project->more_budget = needed_budget(planner) - planner->budget.limit;
}

static void choose_projects(Planner *planner, gboolean is_missed)
{
    for (guint i = 0; i < planner->projects->len; i++) {
        Project *project = planner->projects->pdata[i];
        if (project->project.is_active && project->is_missed == is_missed)
            choose_whole(planner, &project->project);
    }
}

static void choose_last_day(Planner *planner)
{
    for (guint i = 0; i < planner->ranking->len; i++)
        if (ranked_at(planner, i)->is_of_last_day)
            budget_choose_if_it_fits(&planner->budget, ranked_at(planner, i)->candidate,
                                     PLAN_REASON_RECENT);
}

static void choose_rest(Planner *planner)
{
    for (guint i = 0; i < planner->projects->len; i++) {
        Project *project = planner->projects->pdata[i];
        if (project->project.is_chosen)
            budget_choose_together(&planner->budget, project->extras, PLAN_REASON_PROJECT);
    }
    for (guint i = 0; i < planner->ranking->len; i++)
        budget_choose_if_it_fits(&planner->budget, ranked_at(planner, i)->candidate,
                                 PLAN_REASON_LIKELY);
}

static gboolean knows_a_project(const Planner *planner)
{
    for (guint i = 0; i < planner->projects->len; i++) {
        const GPtrArray *files = ((PlanProject *)planner->projects->pdata[i])->files;
        for (guint j = 0; j < files->len; j++)
            if (!((PlanFile *)files->pdata[j])->is_local)
                return TRUE;
    }
    return FALSE;
}

static void choose_newest(Planner *planner)
{
    g_autoptr(GPtrArray) newest = g_ptr_array_new();
    candidates_list_newest(planner->candidates, NEWEST_MAX, newest);
    for (guint i = 0; i < newest->len; i++)
        if (((PlanFile *)newest->pdata[i])->size <= planner->budget.limit / NEWEST_BUDGET_PARTS)
            budget_choose_if_it_fits(&planner->budget, newest->pdata[i], PLAN_REASON_MODIFIED);
    for (guint i = 0; i < newest->len; i++)
        budget_choose_if_it_fits(&planner->budget, newest->pdata[i], PLAN_REASON_MODIFIED);
}

static void list_file(Plan *plan, Candidate *candidate)
{
    if (!candidate->is_listed)
        g_ptr_array_add(plan->files, candidate);
    candidate->is_listed = TRUE;
}

/* Appends to `passed_over` those that are not chosen. */
static void list_used(const Planner *planner, Plan *plan, GPtrArray *passed_over)
{
    for (guint i = 0; i < planner->ranking->len; i++) {
        const RankedFile *ranked = ranked_at(planner, i);
        if (ranked->is_used && ranked->candidate->file.is_chosen)
            list_file(plan, ranked->candidate);
        else if (ranked->is_used)
            g_ptr_array_add(passed_over, ranked->candidate);
    }
}

/*
 * The order of fetching and, backwards, of eviction. A file that is chosen only for being recent or
 * in a project, and is unlikely to be opened, takes its turn by worth.
 */
static void list_files(const Planner *planner, Plan *plan)
{
    const GPtrArray *chosen = planner->budget.chosen;
    float urgent = logf((float)planner->params->urgent_odds);
    for (guint i = 0; i < chosen->len; i++) {
        Candidate *candidate = chosen->pdata[i];
        PlanReason reason = candidate->file.reason;
        if (reason < PLAN_REASON_RECENT ||
            (reason < PLAN_REASON_LIKELY && candidate->log_odds >= urgent))
            list_file(plan, candidate);
    }
    g_autoptr(GPtrArray) passed_over = g_ptr_array_new();
    list_used(planner, plan, passed_over);
    for (guint i = 0; i < chosen->len; i++)
        list_file(plan, chosen->pdata[i]);
    g_ptr_array_extend(plan->files, passed_over, NULL, NULL);
    for (guint i = 0; i < planner->ranking->len; i++)
        if (!ranked_at(planner, i)->is_used)
            list_file(plan, ranked_at(planner, i)->candidate);
    /* These came after the ranking was made. */
    for (guint i = planner->ranking->len; i < planner->candidates->all->len; i++)
        list_file(plan, planner->candidates->all->pdata[i]);
}

Plan *planner_plan(const Model *model, const PlanRequest *request)
{
    Plan *plan = plan_new();
    g_autoptr(Candidates) candidates = candidates_new(model, request, plan);
    g_autoptr(GPtrArray) projects = projects_find(candidates);
    surroundings_add_near(candidates);
    forecast(candidates);
    g_autoptr(Scopes) scopes = scopes_new(candidates, projects);

    g_autoptr(GArray) ranking = ranking_make(candidates);
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    g_autoptr(GPtrArray) recent = g_ptr_array_new();
    Planner planner = {candidates,
                       &model->params,
                       projects,
                       ranking,
                       .budget = {.limit = request->budget, .chosen = chosen},
                       .recent = recent};
    choose_essentials(&planner);
    choose_projects(&planner, TRUE);
    list_recent(&planner);
    if (has_room_for_recent(&planner, request->budget))
        choose_each(&planner, recent, PLAN_REASON_RECENT);
    choose_projects(&planner, FALSE);
    plan->needed_budget = needed_budget(&planner);
    choose_last_day(&planner);
    choose_rest(&planner);
    if (!knows_a_project(&planner))
        choose_newest(&planner);

    list_files(&planner, plan);
    scopes_settle(scopes, plan);
    return plan;
}
