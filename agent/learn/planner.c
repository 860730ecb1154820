#include "learn/planner.h"

#include <string.h>

#include "learn/projects.h"

/* What any file costs in effect, so that empty ones are not worth infinitely much. */
#define FILE_OVERHEAD_BYTES 4096.0

typedef struct {
    Plan *plan;
    Candidates *candidates;
    guint64 budget;
    guint64 spent;
} Planner;

static gboolean is_settled(const PlanFile *file)
{
    return file->is_chosen || file->is_local;
}

static gboolean fits(const Planner *planner, guint64 bytes)
{
    return planner->spent <= planner->budget && bytes <= planner->budget - planner->spent;
}

static void choose(Planner *planner, Candidate *candidate, PlanReason reason)
{
    if (is_settled(&candidate->file))
        return;
    candidate->file.is_chosen = TRUE;
    candidate->file.reason = reason;
    planner->spent += candidate->file.size;
    g_ptr_array_add(planner->plan->files, candidate);
}

static void choose_if_it_fits(Planner *planner, Candidate *candidate, PlanReason reason)
{
    if (fits(planner, candidate->file.size))
        choose(planner, candidate, reason);
}

static void need(Planner *planner, Candidate *candidate, PlanReason reason)
{
    if (candidate->is_needed || candidate->file.is_local)
        return;
    candidate->is_needed = TRUE;
    candidate->file.reason = reason;
    planner->plan->needed_budget += candidate->file.size;
}

static void force(Planner *planner, const char *const *paths, PlanReason reason)
{
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    for (; paths != NULL && *paths != NULL; paths++)
        candidates_expand(planner->candidates, *paths, found);
    for (guint i = 0; i < found->len; i++) {
        need(planner, found->pdata[i], reason);
        choose(planner, found->pdata[i], reason);
    }
}

static void choose_missed(Planner *planner)
{
    GPtrArray *missed = planner->candidates->missed;
    for (guint i = 0; i < missed->len; i++) {
        need(planner, missed->pdata[i], PLAN_REASON_MISSED);
        choose_if_it_fits(planner, missed->pdata[i], PLAN_REASON_MISSED);
    }
}

/* All of them, or none. */
static gboolean choose_together(Planner *planner, GPtrArray *files)
{
    guint64 cost = 0;
    for (guint i = 0; i < files->len; i++) {
        const PlanFile *file = files->pdata[i];
        cost += is_settled(file) ? 0 : file->size;
    }
    if (cost > 0 && !fits(planner, cost))
        return FALSE;
    for (guint i = 0; i < files->len; i++)
        choose(planner, files->pdata[i], PLAN_REASON_PROJECT);
    return TRUE;
}

static void choose_whole(Planner *planner, PlanProject *project)
{
    for (guint i = 0; i < project->files->len; i++)
        need(planner, project->files->pdata[i], PLAN_REASON_PROJECT);
    project->is_chosen = choose_together(planner, project->files);
    /* More budget would go to the likelier projects first, so it must cover those too. */
    if (!project->is_chosen)
        project->more_budget = planner->plan->needed_budget - planner->budget;
}

/* Outside any project, a used file still speaks for the others in its folder. */
static void consider_siblings(Candidates *candidates)
{
    g_autoptr(GHashTable) likeliest = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < candidates->used->len; i++) {
        Candidate *used = candidates->used->pdata[i];
        if (used == NULL || used->file.is_local || used->folder->parent == NULL ||
            folders_project_top(candidates->folders, used->folder) != NULL)
            continue;
        const Candidate *best = g_hash_table_lookup(likeliest, used->folder);
        if (best == NULL || best->expected_use < used->expected_use)
            g_hash_table_insert(likeliest, used->folder, used);
    }

    GHashTableIter iter;
    gpointer folder, best;
    g_hash_table_iter_init(&iter, likeliest);
    while (g_hash_table_iter_next(&iter, &folder, &best)) {
        g_autoptr(GPtrArray) found = g_ptr_array_new();
        candidates_list(candidates, folder, FALSE, found);
        double share =
            ((Candidate *)best)->expected_use * candidates->model->params.unopened_weight;
        for (guint i = 0; i < found->len; i++) {
            Candidate *sibling = found->pdata[i];
            sibling->expected_use = MAX(sibling->expected_use, share);
        }
    }
}

static double use_per_byte(const Candidate *candidate)
{
    return candidate->expected_use / ((double)candidate->file.size + FILE_OVERHEAD_BYTES);
}

static int compare_worth(gconstpointer first, gconstpointer second)
{
    const Candidate *a = *(Candidate *const *)first, *b = *(Candidate *const *)second;
    if (use_per_byte(a) != use_per_byte(b))
        return use_per_byte(a) > use_per_byte(b) ? -1 : 1;
    return strcmp(a->file.path, b->file.path);
}

/* Also hands the plan the candidates that it does not own yet. */
static void choose_rest(Planner *planner)
{
    consider_siblings(planner->candidates);
    GPtrArray *all = planner->candidates->all;
    g_autoptr(GPtrArray) rest = g_ptr_array_new();
    for (guint i = 0; i < all->len; i++)
        if (!((PlanFile *)all->pdata[i])->is_chosen)
            g_ptr_array_add(rest, all->pdata[i]);
    g_ptr_array_sort(rest, compare_worth);
    for (guint i = 0; i < rest->len; i++)
        choose_if_it_fits(planner, rest->pdata[i], PLAN_REASON_LIKELY);
    for (guint i = 0; i < rest->len; i++)
        if (!((PlanFile *)rest->pdata[i])->is_chosen)
            g_ptr_array_add(planner->plan->files, rest->pdata[i]);
}

static int compare_paths(gconstpointer first, gconstpointer second)
{
    return strcmp((*(PlanFile *const *)first)->path, (*(PlanFile *const *)second)->path);
}

static PlanProject *sum_up(Project *draft)
{
    for (guint i = 0; i < draft->extras->len; i++)
        if (is_settled(draft->extras->pdata[i]))
            g_ptr_array_add(draft->project.files, draft->extras->pdata[i]);
    PlanProject *project = project_finish(draft);
    g_ptr_array_sort(project->files, compare_paths);
    project->is_chosen = TRUE;
    for (guint i = 0; i < project->files->len; i++) {
        const PlanFile *file = project->files->pdata[i];
        project->bytes += file->size;
        project->is_chosen &= is_settled(file);
    }
    if (project->is_chosen)
        project->more_budget = 0;
    return project;
}

Plan *planner_plan(const Model *model, const PlanRequest *request)
{
    Plan *plan = plan_new();
    g_autoptr(Candidates) candidates = candidates_new(model, request, plan->paths);
    g_autoptr(GPtrArray) projects = projects_find(candidates);
    Planner planner = {plan, candidates, request->budget, 0};

    force(&planner, request->held, PLAN_REASON_HELD);
    force(&planner, request->pins, PLAN_REASON_PINNED);
    choose_missed(&planner);
    for (guint i = 0; i < projects->len; i++) {
        Project *project = projects->pdata[i];
        if (project->project.is_active)
            choose_whole(&planner, &project->project);
    }
    for (guint i = 0; i < projects->len; i++) {
        Project *project = projects->pdata[i];
        if (project->project.is_chosen)
            choose_together(&planner, project->extras);
    }
    choose_rest(&planner);
    for (guint i = 0; i < projects->len; i++)
        g_ptr_array_add(plan->projects, sum_up(projects->pdata[i]));
    return plan;
}
