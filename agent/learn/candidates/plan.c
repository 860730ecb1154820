#include "learn/candidates/plan.h"

#define PATH_CHUNK_BYTES 16384

static void plan_project_free(PlanProject *project)
{
    g_free(project->id);
    g_free(project->name);
    g_free(project->folder);
    g_ptr_array_unref(project->files);
    g_free(project);
}

Plan *plan_new(void)
{
    Plan *plan = g_new0(Plan, 1);
    plan->files = g_ptr_array_new();
    plan->blocks = g_ptr_array_new_with_free_func(g_free);
    plan->projects = g_ptr_array_new_with_free_func((GDestroyNotify)plan_project_free);
    plan->paths = g_string_chunk_new(PATH_CHUNK_BYTES);
    return plan;
}

void plan_free(Plan *plan)
{
    g_ptr_array_unref(plan->projects);
    g_ptr_array_unref(plan->files);
    g_ptr_array_unref(plan->blocks);
    g_string_chunk_free(plan->paths);
    g_free(plan);
}
