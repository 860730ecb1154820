#include "learn/planner/scopes.h"

#include <math.h>
#include <string.h>

#include "learn/planner/budget.h"

/* At most this part of a resumed project may have been left behind before its pause. */
#define RESUMED_PARTS 4

struct Scopes {
    GPtrArray *projects;
    GPtrArray *optional; /* Candidates, with a NULL after each project's */
};

static void set_barred(const GPtrArray *files, gboolean is_barred)
{
    for (guint i = 0; i < files->len; i++)
        ((Candidate *)files->pdata[i])->is_barred = is_barred;
}

static void bar_unopened(Candidates *candidates, const char *folder)
{
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    candidates_expand(candidates, folder, found);
    for (guint i = 0; i < found->len; i++) {
        Candidate *candidate = found->pdata[i];
        candidate->is_barred |= candidate->usage == NULL;
    }
}

static void bar_excluded(Candidates *candidates, const GPtrArray *projects)
{
    gboolean has_excluded = FALSE;
    for (guint i = 0; i < projects->len; i++) {
        const Project *project = projects->pdata[i];
        if (!project->project.is_excluded)
            continue;
        has_excluded = TRUE;
        set_barred(project->project.files, TRUE);
        set_barred(project->extras, TRUE);
        if (project->project.folder != NULL)
            bar_unopened(candidates, project->project.folder);
    }
    for (guint i = 0; has_excluded && i < projects->len; i++) {
        const Project *project = projects->pdata[i];
        if (!project->project.is_excluded) {
            set_barred(project->project.files, FALSE);
            set_barred(project->extras, FALSE);
        }
    }
    set_barred(candidates->missed, FALSE);
}

static gboolean is_awake(Candidates *candidates, const Candidate *candidate)
{
    const LearnParams *params = &candidates->model->params;
    return candidate->file.is_local || expf(candidate->log_odds) >= params->awake_odds ||
           candidates->latest_us - candidate->file.last_used_us <= params->awake_us ||
           folders_project_top(candidates->folders, candidate->folder) != NULL;
}

/* One day's use shows no habit, so it speaks for a project only while it is fresh. */
static gboolean is_current(Candidates *candidates, const Candidate *candidate)
{
    return candidate->usage->days > 1 || candidate->file.is_local ||
           candidates->request->now_us - candidate->file.last_used_us <= G_TIME_SPAN_DAY ||
           folders_project_top(candidates->folders, candidate->folder) != NULL;
}

static void set_aside(const Candidates *candidates, GPtrArray *files, GPtrArray *optional)
{
    guint kept = 0;
    for (guint i = 0; i < files->len; i++) {
        Candidate *candidate = files->pdata[i];
        if (candidate->usage == NULL || candidate->file.is_local ||
            candidates_is_of_last_day(candidates, candidate))
            files->pdata[kept++] = candidate;
        else
            g_ptr_array_add(optional, candidate);
    }
    g_ptr_array_set_size(files, (int)kept);
}

/* Whether nearly all its files were laid aside at once, and one has just been taken up again. */
static gboolean is_resumed(Candidates *candidates, const PlanProject *project, guint used)
{
    const GPtrArray *files = project->files;
    if (candidates->request->now_us - project->last_used_us > G_TIME_SPAN_DAY)
        return FALSE;
    gint64 pause_us = 0;
    for (guint i = 0; i < files->len; i++) {
        const Candidate *candidate = files->pdata[i];
        if (candidate->usage != NULL && !is_awake(candidates, candidate))
            pause_us = MAX(pause_us, candidate->file.last_used_us);
    }
    guint older = 0;
    for (guint i = 0; i < files->len; i++) {
        const Candidate *candidate = files->pdata[i];
        older += candidate->usage != NULL &&
                 pause_us - candidate->file.last_used_us > candidates->model->params.awake_us;
    }
    return pause_us > 0 && older * RESUMED_PARTS <= used;
}

/*
 * A cluster keeps every file that was ever used with it, such as all of a year's notes. It is one
 * piece of work only if most of those are in use, or were when it was laid aside.
 */
static void narrow(Candidates *candidates, PlanProject *project, GPtrArray *optional)
{
    guint used = 0;
    guint awake = 0;
    guint in_use = 0;
    for (guint i = 0; i < project->files->len; i++) {
        const Candidate *candidate = project->files->pdata[i];
        used += candidate->usage != NULL;
        if (candidate->usage != NULL && is_awake(candidates, candidate)) {
            awake++;
            in_use += is_current(candidates, candidate);
        }
    }
    project->is_active = awake > 0;
    if (project->is_active && in_use * 2 < used && !is_resumed(candidates, project, used))
        set_aside(candidates, project->files, optional);
}

Scopes *scopes_new(Candidates *candidates, GPtrArray *projects)
{
    Scopes *scopes = g_new(Scopes, 1);
    *scopes = (Scopes){projects, g_ptr_array_new()};
    bar_excluded(candidates, projects);
    for (guint i = 0; i < projects->len; i++) {
        Project *project = projects->pdata[i];
        if (project->project.is_active && !project->project.is_pinned && !project->is_missed)
            narrow(candidates, &project->project, scopes->optional);
        g_ptr_array_add(scopes->optional, NULL);
    }
    return scopes;
}

void scopes_free(Scopes *scopes)
{
    g_ptr_array_unref(scopes->optional);
    g_free(scopes);
}

static int compare_paths(gconstpointer first, gconstpointer second)
{
    return strcmp((*(PlanFile *const *)first)->path, (*(PlanFile *const *)second)->path);
}

static void sum_up(PlanProject *project)
{
    g_ptr_array_sort(project->files, compare_paths);
    project->is_chosen = TRUE;
    for (guint i = 0; i < project->files->len; i++) {
        const PlanFile *file = project->files->pdata[i];
        project->bytes += file->size;
        project->is_chosen &= is_settled(file);
    }
    if (project->is_chosen)
        project->more_budget = 0;
}

static gboolean is_any_settled(gpointer *files)
{
    while (*files != NULL && !is_settled(*files))
        files++;
    return *files != NULL;
}

void scopes_settle(Scopes *scopes, Plan *plan)
{
    gpointer *optional = scopes->optional->pdata;
    for (guint i = 0; i < scopes->projects->len; i++, optional++) {
        Project *draft = scopes->projects->pdata[i];
        GPtrArray *files = draft->project.files;
        if (files->len == 0 && !is_any_settled(optional))
            draft->project.is_active = FALSE;
        for (; *optional != NULL; optional++)
            if (is_settled(*optional) || !draft->project.is_active)
                g_ptr_array_add(files, *optional);
        for (guint j = 0; j < draft->extras->len; j++)
            if (is_settled(draft->extras->pdata[j]))
                g_ptr_array_add(files, draft->extras->pdata[j]);
        PlanProject *project = project_finish(draft);
        sum_up(project);
        g_ptr_array_add(plan->projects, project);
    }
}
