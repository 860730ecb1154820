#include "learn/projects/projects.h"

#include <string.h>

#include "learn/projects/members.h"
#include "learn/projects/pair-weights.h"
#include "learn/projects/project-registry.h"
#include "learn/projects/similarity.h"
#include "learn/projects/titles.h"

/* Files that only overlap into a lone file's cluster make it a project when there are this many. */
#define LONE_FILE_GUESTS 2

#define HASH_SPREAD 0x9e3779b1U

typedef struct {
    Candidates *candidates;
    Members *members;
    GPtrArray *projects;
    GArray *titles; /* these two by the project's place */
    GArray *identities;
    guint32 *owners; /* by a used file's place: its project's, plus 1 */
} Finder;

static Candidate *member(const Finder *finder, const Cluster *cluster, guint place)
{
    return finder->candidates->used->pdata[g_array_index(cluster->files, FileId, place)];
}

static gboolean is_in_marked_folder(const Finder *finder, const Candidate *file)
{
    return folders_project_top(finder->candidates->folders, file->folder) != NULL;
}

/* Adopts each marked folder that the cluster reaches into, and returns the outermost. */
static Folder *adopt_tops(Finder *finder, const Cluster *cluster)
{
    g_autoptr(GSList) tops = NULL;
    Folder *outermost = NULL;
    for (guint i = 0; i < cluster->own; i++) {
        Folder *top =
            folders_project_top(finder->candidates->folders, member(finder, cluster, i)->folder);
        if (top == NULL || g_slist_find(tops, top) != NULL)
            continue;
        tops = g_slist_prepend(tops, top);
        members_adopt(finder->members, top, TRUE);
        if (outermost == NULL || top->depth < outermost->depth)
            outermost = top;
    }
    return outermost;
}

/* The home of at least half the cluster's files, or NULL. */
static Folder *find_main_home(const Finder *finder, const Cluster *cluster)
{
    Folders *folders = finder->candidates->folders;
    Folder *leader = NULL;
    guint lead = 0;
    for (guint i = 0; i < cluster->own; i++) {
        Folder *home = folders_home(folders, member(finder, cluster, i)->folder);
        if (lead == 0)
            leader = home;
        lead = home == leader ? lead + 1 : lead - 1;
    }
    guint count = 0;
    for (guint i = 0; i < cluster->own; i++)
        count += folders_home(folders, member(finder, cluster, i)->folder) == leader;
    return count * 2 >= cluster->own ? leader : NULL;
}

/* Of equals, the one that was used first, so that the name lasts. */
static const Candidate *find_prominent(const Finder *finder, const Cluster *cluster)
{
    const Candidate *best = NULL;
    int best_prominence = -1;
    for (guint i = 0; i < cluster->own; i++) {
        const Candidate *candidate = member(finder, cluster, i);
        int prominence = names_prominence(names_last(candidate->file.path));
        if (prominence > best_prominence) {
            best = candidate;
            best_prominence = prominence;
        }
    }
    return best;
}

static Title title_unmarked(const Finder *finder, const Cluster *cluster)
{
    const Candidate *prominent = find_prominent(finder, cluster);
    Folder *home = find_main_home(finder, cluster);
    /* A paper's twenty pictures do not make it "pictures". */
    if (home != NULL && folders_may_own(finder->candidates->folders, prominent->folder, home))
        home = folders_home(finder->candidates->folders, prominent->folder);
    gboolean is_telling = home != NULL && home->parent != NULL && !home->is_catch_all;
    return (Title){.folder = is_telling ? home->path : NULL, .file = prominent->file.path};
}

/* The files with the least hashes: a fair sample, which changes little as the project grows. */
static void choose_landmarks(const Finder *finder, const Cluster *cluster,
                             ProjectIdentity *identity)
{
    guint32 hashes[PROJECT_LANDMARKS];
    guint count = 0;
    for (guint i = 0; i < cluster->own; i++) {
        const char *path = member(finder, cluster, i)->file.path;
        guint32 hash = g_str_hash(names_last(path)) * HASH_SPREAD;
        if (count == PROJECT_LANDMARKS && hash >= hashes[count - 1])
            continue;
        count += count < PROJECT_LANDMARKS;
        guint slot = count - 1;
        for (; slot > 0 && hashes[slot - 1] > hash; slot--) {
            hashes[slot] = hashes[slot - 1];
            identity->landmarks[slot] = identity->landmarks[slot - 1];
        }
        hashes[slot] = hash;
        identity->landmarks[slot] = path;
    }
}

/* Little is known of work that was missed, so its folder stands in for it. */
static void adopt_if_missed(Finder *finder, const Cluster *cluster)
{
    Folders *folders = finder->candidates->folders;
    for (guint i = 0; i < cluster->own; i++) {
        if (!member(finder, cluster, i)->is_missed)
            continue;
        Folder *home = folders_home(folders, member(finder, cluster, i)->folder);
        if (home->parent != NULL && !home->is_catch_all)
            members_adopt(finder->members, home, !folders_is_container(folders, home));
        return;
    }
}

static void add_project(Finder *finder, const Cluster *cluster, const char *top)
{
    Project *project = g_new0(Project, 1);
    project->project.files = g_ptr_array_new();
    project->extras = g_ptr_array_new();
    g_ptr_array_add(finder->projects, project);
    /* A guest is no sign of which of its projects is in hand. */
    for (guint i = 0; i < cluster->own; i++) {
        const Candidate *candidate = member(finder, cluster, i);
        finder->owners[candidate->place] = finder->projects->len;
        project->likelihood = MAX(project->likelihood, candidate->expected_use);
        project->is_missed |= candidate->is_missed;
        project->project.last_used_us =
            MAX(project->project.last_used_us, candidate->file.last_used_us);
    }
    members_finish(finder->members,
                   project->likelihood * finder->candidates->model->params.unopened_weight,
                   project->project.files, project->extras);

    Title title = top != NULL ? (Title){.folder = top} : title_unmarked(finder, cluster);
    ProjectIdentity identity = {.top = top};
    choose_landmarks(finder, cluster, &identity);
    project->project.folder = g_strdup(title.folder);
    g_array_append_val(finder->titles, title);
    g_array_append_val(finder->identities, identity);
}

static void consider(Finder *finder, const Cluster *cluster)
{
    guint guests = cluster->files->len - cluster->own;
    gboolean has_company = cluster->own > 1 || guests >= LONE_FILE_GUESTS ||
                           is_in_marked_folder(finder, member(finder, cluster, 0));
    for (guint i = 0; i < (has_company ? cluster->files->len : 1); i++)
        members_add_used(finder->members, member(finder, cluster, i), i >= cluster->own);
    const Folder *top = adopt_tops(finder, cluster);
    if (top == NULL)
        adopt_if_missed(finder, cluster);
    const char *tree = members_follow_relations(finder->members);
    if (members_count(finder->members) == 1)
        members_drop(finder->members);
    else if (tree != NULL && (top == NULL || names_is_within(top->path, tree)))
        add_project(finder, cluster, tree);
    else
        add_project(finder, cluster, top != NULL ? top->path : NULL);
}

/* A lone file that other projects have taken in, such as a shared header, starts none itself. */
static void consider_all(Finder *finder, const GPtrArray *clusters)
{
    for (guint i = 0; i < clusters->len; i++)
        if (((Cluster *)clusters->pdata[i])->own > 1)
            consider(finder, clusters->pdata[i]);
    for (guint i = 0; i < clusters->len; i++) {
        const Cluster *cluster = clusters->pdata[i];
        const Candidate *file = cluster->own == 1 ? member(finder, cluster, 0) : NULL;
        if (file != NULL &&
            (file->mark == 0 || file->is_missed || is_in_marked_folder(finder, file)))
            consider(finder, cluster);
    }
}

static int owner_of(const char *path, gpointer data)
{
    const Finder *finder = data;
    const Candidate *candidate = g_hash_table_lookup(finder->candidates->by_path, path);
    return candidate != NULL && candidate->folder != NULL
               ? (int)finder->owners[candidate->place] - 1
               : -1;
}

static void identify(Finder *finder)
{
    const PlanRequest *request = finder->candidates->request;
    ProjectIdentity *identities = (ProjectIdentity *)finder->identities->data;
    Title *titles = (Title *)finder->titles->data;
    project_registry_identify(request->registry, identities, finder->identities->len, owner_of,
                              finder, request->now_us);
    for (guint i = 0; i < finder->projects->len; i++) {
        PlanProject *project = finder->projects->pdata[i];
        project->id = identities[i].id;
        project->is_pinned = identities[i].choices.is_pinned;
        project->is_excluded = identities[i].choices.is_excluded;
        titles[i].chosen = identities[i].choices.name;
    }
    titles_assign(finder->projects, titles);
    for (guint i = 0; i < finder->identities->len; i++)
        g_free(identities[i].choices.name);
}

/* Counted from the latest use rather than from now, so that a holiday ends no project. */
static void mark_active(GPtrArray *projects, const Candidates *candidates)
{
    gint64 latest_us = 0;
    for (guint i = 0; i < candidates->used->len; i++)
        if (candidates->used->pdata[i] != NULL)
            latest_us = MAX(latest_us, ((PlanFile *)candidates->used->pdata[i])->last_used_us);
    gint64 since_us =
        MIN(latest_us, candidates->request->now_us) - candidates->model->params.active_us;
    for (guint i = 0; i < projects->len; i++) {
        Project *project = projects->pdata[i];
        project->project.is_active =
            !project->project.is_excluded && (project->is_missed || project->project.is_pinned ||
                                              project->project.last_used_us >= since_us);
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
    g_auto(Bindings) findings = bindings_make(candidates->request->relations, candidates);
    g_auto(Bindings) namesakes = bindings_make(folders_namesakes(candidates->folders), candidates);
    g_autoptr(GArray) pairs = pair_weights_list(candidates, &findings, &namesakes);
    g_autoptr(GPtrArray) clusters = similarity_cluster(candidates, pairs);
    g_autoptr(Members) members = members_new(candidates, &findings, &namesakes);
    g_autoptr(GArray) titles = g_array_new(FALSE, FALSE, sizeof(Title));
    g_autoptr(GArray) identities = g_array_new(FALSE, FALSE, sizeof(ProjectIdentity));
    g_autofree guint32 *owners = g_new0(guint32, candidates->used->len);
    Finder finder = {candidates, members, g_ptr_array_new(), titles, identities, owners};
    consider_all(&finder, clusters);
    identify(&finder);
    mark_active(finder.projects, candidates);
    g_ptr_array_sort(finder.projects, compare_likelihoods);
    return finder.projects;
}

PlanProject *project_finish(Project *project)
{
    g_clear_pointer(&project->extras, g_ptr_array_unref);
    return &project->project;
}
