#include "service/api/projects.h"

#include "service/query/project-list.h"
#include "service/query/why.h"

static gboolean on_list_projects(HoarderAgent *bus, GDBusMethodInvocation *call,
                                 gboolean with_files, const ProjectsApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Plan) plan = planning_make_plan(api->planning, &error);
    return reply(call, plan != NULL ? project_list_describe(plan, with_files) : NULL, error);
}

static const PlanProject *find_project(const Plan *plan, const char *id, GError **error)
{
    for (guint i = 0; i < plan->projects->len; i++)
        if (g_str_equal(((PlanProject *)plan->projects->pdata[i])->id, id))
            return plan->projects->pdata[i];
    fail_unknown_project(error);
    return NULL;
}

static gboolean on_list_project_files(HoarderAgent *bus, GDBusMethodInvocation *call,
                                      const char *id, const ProjectsApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Plan) plan = planning_make_plan(api->planning, &error);
    const PlanProject *project = plan != NULL ? find_project(plan, id, &error) : NULL;
    return reply(call, project != NULL ? project_describe_files(project) : NULL, error);
}

static gboolean on_edit_project(HoarderAgent *bus, GDBusMethodInvocation *call, const char *id,
                                GVariant *changes, const ProjectsApi *api)
{
    g_autoptr(GError) error = NULL;
    /* As with a pinned path, this fetches it, or evicts what exceeds the budget without it. */
    if (projects_edit(api->projects, id, changes, &error) &&
        (g_variant_lookup(changes, "pinned", "b", NULL) ||
         g_variant_lookup(changes, "excluded", "b", NULL)))
        filler_fetch_pins(api->filler, FALSE, &error);
    return reply(call, NULL, error);
}

static gboolean on_why(HoarderAgent *bus, GDBusMethodInvocation *call, const char *given,
                       const ProjectsApi *api)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = why_known_path(api->core->hoard, given, &error);
    g_autoptr(Plan) plan = path != NULL ? planning_make_plan(api->planning, &error) : NULL;
    if (plan == NULL)
        return reply(call, NULL, error);
    g_autoptr(Relations) relations = investigation_relations(api->investigation);
    GVariant *answer = why_describe(api->core, plan, relations, path, &error);
    return reply(call, answer, error);
}

void projects_api_add(Bus *bus, const ProjectsApi *api)
{
    static const BusMethod methods[] = {
        {"handle-list-projects", G_CALLBACK(on_list_projects)},
        {"handle-list-project-files", G_CALLBACK(on_list_project_files)},
        {"handle-edit-project", G_CALLBACK(on_edit_project)},
        {"handle-why", G_CALLBACK(on_why)},
        {NULL},
    };
    bus_add_methods(bus, methods, api, sizeof *api);
}
