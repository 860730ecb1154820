#include "learn/projects.h"

#include <string.h>

#include "learn/kinship.h"

#define ID_LENGTH 12

static Candidate *member(const Candidates *candidates, const Cluster *cluster, guint place)
{
    return candidates->used->pdata[g_array_index(cluster->files, FileId, place)];
}

static int compare_sizes(gconstpointer first, gconstpointer second)
{
    const PlanFile *a = *(PlanFile *const *)first, *b = *(PlanFile *const *)second;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return strcmp(a->path, b->path);
}

/* Takes in the unopened files of `folder`. The limits grow with what the project has used. */
static void adopt(Project *project, Candidates *candidates, Folder *folder, gboolean recursive)
{
    const LearnParams *params = &candidates->model->params;
    GPtrArray *files = project->project.files;
    guint64 used_bytes = 0;
    for (guint i = 0; i < files->len; i++)
        used_bytes += ((PlanFile *)files->pdata[i])->size;

    g_autoptr(GPtrArray) found = g_ptr_array_new();
    candidates_list(candidates, folder, recursive, found);
    guint unopened = 0;
    for (guint i = 0; i < found->len; i++)
        if (((Candidate *)found->pdata[i])->folder == NULL)
            found->pdata[unopened++] = found->pdata[i];
    g_ptr_array_set_size(found, (int)unopened);
    g_ptr_array_sort(found, compare_sizes);

    guint64 total = 0;
    for (guint i = 0; i < found->len; i++) {
        Candidate *candidate = found->pdata[i];
        candidate->expected_use =
            MAX(candidate->expected_use, project->likelihood * params->unopened_weight);
        total += candidate->file.size;
        gboolean is_extra = candidate->file.size > MAX(params->bulky_bytes, used_bytes) ||
                            total > MAX(params->extra_bytes, used_bytes);
        g_ptr_array_add(is_extra ? project->extras : files, candidate);
    }
}

static void name_project(Project *project, const char *anchor, const char *name, const char *hint)
{
    project->project.id = g_compute_checksum_for_string(G_CHECKSUM_SHA256, anchor, -1);
    project->project.id[ID_LENGTH] = '\0';
    project->project.name = g_utf8_make_valid(*name != '\0' ? name : hint, -1);
    project->hint = g_utf8_make_valid(hint, -1);
}

static void complete_marked(Project *project, Candidates *candidates, Folder *top)
{
    g_autofree char *above = g_path_get_dirname(top->path);
    name_project(project, top->path, names_last(top->path), names_last(above));
    adopt(project, candidates, top, TRUE);
}

static void complete_plain(Project *project, Candidates *candidates, const Cluster *cluster)
{
    const Candidate *oldest = member(candidates, cluster, 0);
    Folder *home = folders_home(candidates->folders, oldest->folder);
    const char *file_name = names_last(oldest->file.path);
    name_project(project, oldest->file.path,
                 home->parent != NULL ? names_last(home->path) : file_name, file_name);

    /* Little is known of work that was missed, so its folder stands in for it. */
    if (project->is_missed && home->parent != NULL)
        adopt(project, candidates, home, !folders_is_shelf(candidates->folders, home));
}

static void project_free(Project *project)
{
    plan_project_free(project_finish(project));
}

static Project *project_new(Candidates *candidates, const Cluster *cluster)
{
    const Candidate *first = member(candidates, cluster, 0);
    if (first == NULL)
        return NULL;
    Folder *top = folders_project_top(candidates->folders, first->folder);
    if (top == NULL && cluster->own == 1 && !first->is_missed)
        return NULL;

    Project *project = g_new0(Project, 1);
    project->project.files = g_ptr_array_new();
    project->extras = g_ptr_array_new();
    for (guint i = 0; i < cluster->files->len; i++) {
        Candidate *candidate = member(candidates, cluster, i);
        g_ptr_array_add(project->project.files, candidate);
        /* A shared file is no sign of which of its projects is in hand. */
        if (i >= cluster->own)
            continue;
        project->likelihood = MAX(project->likelihood, candidate->expected_use);
        project->is_missed |= candidate->is_missed;
        project->project.last_used_us =
            MAX(project->project.last_used_us, candidate->file.last_used_us);
    }
    if (top != NULL)
        complete_marked(project, candidates, top);
    else
        complete_plain(project, candidates, cluster);
    if (project->project.files->len + project->extras->len == 1)
        g_clear_pointer(&project, project_free);
    return project;
}

static void tell_namesakes_apart(GPtrArray *projects)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) repeated = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < projects->len; i++) {
        const PlanProject *project = projects->pdata[i];
        if (!g_hash_table_add(seen, g_strdup(project->name)))
            g_hash_table_add(repeated, g_strdup(project->name));
    }
    for (guint i = 0; i < projects->len; i++) {
        Project *project = projects->pdata[i];
        if (g_hash_table_contains(repeated, project->project.name)) {
            g_autofree char *name = project->project.name;
            project->project.name = g_strdup_printf("%s (%s)", name, project->hint);
        }
    }
}

/* Counted from the latest use rather than from now, so that a holiday ends no project. */
static void mark_active(GPtrArray *projects, const Candidates *candidates)
{
    gint64 latest_us = 0;
    for (guint i = 0; i < candidates->all->len; i++)
        latest_us = MAX(latest_us, ((PlanFile *)candidates->all->pdata[i])->last_used_us);
    gint64 since_us =
        MIN(latest_us, candidates->request->now_us) - candidates->model->params.active_us;
    for (guint i = 0; i < projects->len; i++) {
        Project *project = projects->pdata[i];
        project->project.is_active =
            project->is_missed || project->project.last_used_us >= since_us;
    }
}

static int compare_likelihoods(gconstpointer first, gconstpointer second)
{
    const Project *a = *(Project *const *)first, *b = *(Project *const *)second;
    if (a->is_missed != b->is_missed)
        return a->is_missed ? -1 : 1;
    return (a->likelihood < b->likelihood) - (a->likelihood > b->likelihood);
}

GPtrArray *projects_find(Candidates *candidates)
{
    g_autoptr(GPtrArray) clusters = kinship_cluster(candidates);
    GPtrArray *projects = g_ptr_array_new();
    for (guint i = 0; i < clusters->len; i++) {
        Project *project = project_new(candidates, clusters->pdata[i]);
        if (project != NULL)
            g_ptr_array_add(projects, project);
    }
    tell_namesakes_apart(projects);
    mark_active(projects, candidates);
    g_ptr_array_sort(projects, compare_likelihoods);
    return projects;
}

PlanProject *project_finish(Project *project)
{
    g_clear_pointer(&project->extras, g_ptr_array_unref);
    g_clear_pointer(&project->hint, g_free);
    return &project->project;
}
