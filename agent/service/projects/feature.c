#include "service/feature.h"

#include "service/projects/forget.h"
#include "service/projects/investigation.h"
#include "service/projects/logbook.h"
#include "service/projects/projects.h"
#include "service/projects/roster-store.h"

#define PLAN_PATIENCE (5 * G_TIME_SPAN_SECOND)
#define PREPARE_PATIENCE (60 * G_TIME_SPAN_SECOND)

static void create(Agent *agent)
{
    agent->projects = g_new(Projects, 1);
    *agent->projects = (Projects){.registry = project_registry_new(),
                                  .investigation = investigation_new(agent),
                                  .logbook = logbook_new(agent)};
    g_mutex_init(&agent->projects->editing);
    methods_connect_projects(agent);
    methods_connect_stats(agent);
    methods_connect_why(agent);
}

static void start(Agent *agent)
{
    project_registry_load(agent->projects->registry, agent->hoard);
    logbook_start(agent->projects->logbook);
}

static void stop(Agent *agent)
{
    investigation_stop(agent->projects->investigation);
    logbook_stop(agent->projects->logbook);
    project_registry_save(agent->projects->registry, agent->hoard, NULL);
}

static void destroy(Agent *agent)
{
    investigation_free(agent->projects->investigation);
    logbook_free(agent->projects->logbook);
    project_registry_free(agent->projects->registry);
    g_mutex_clear(&agent->projects->editing);
    g_clear_pointer(&agent->projects, g_free);
}

static void note_access(Agent *agent, const Access *access)
{
    if (access->path == NULL)
        return;
    logbook_note_use(agent->projects->logbook, access->time_us);
    if (!(access->flags & ACCESS_FLAG_FOLDER))
        investigation_note(agent->projects->investigation, access);
    else if (access->op == ACCESS_RENAME && access->target != NULL)
        project_registry_move_folder(agent->projects->registry, access->path, access->target);
}

static void note_change(Agent *agent)
{
    logbook_note_change(agent->projects->logbook);
}

static void put_status(Agent *agent, GVariantDict *status)
{
    g_autoptr(GVariant) described = investigation_describe(agent->projects->investigation);
    g_variant_dict_insert_value(status, "investigators", described);
}

static void before_plan(Agent *agent, PlanRequest *request)
{
    investigation_await(agent->projects->investigation, PLAN_PATIENCE, NULL);
    request->relations = investigation_relations(agent->projects->investigation);
    request->registry = agent->projects->registry;
}

static void after_plan(Agent *agent, PlanRequest *request, Plan *plan)
{
    relations_unref((Relations *)g_steal_pointer(&request->relations));
    project_registry_save(agent->projects->registry, agent->hoard, NULL);
}

void projects_await_findings(Agent *agent, GCancellable *cancellable)
{
    agent_catch_up(agent);
    investigation_await(agent->projects->investigation, PREPARE_PATIENCE, cancellable);
}

gboolean projects_have_pin(Agent *agent)
{
    return project_registry_has_pin(agent->projects->registry);
}

void projects_forget(Agent *agent, const char *path)
{
    const char *folder = path != NULL ? path : "/";
    investigation_forget(agent->projects->investigation, folder);
    project_registry_forget(agent->projects->registry, folder);
    project_registry_save(agent->projects->registry, agent->hoard, NULL);
    hoard_begin(agent->hoard);
    db_run(agent->hoard->db, "drop-misses-in", "s", folder);
    hoard_commit(agent->hoard, 0);
    if (path == NULL)
        logbook_erase(agent->projects->logbook);
}

const Feature projects_feature = {
    .create = create,
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .note_access = note_access,
    .note_change = note_change,
    .put_status = put_status,
    .before_plan = before_plan,
    .after_plan = after_plan,
};
