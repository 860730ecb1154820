/* ListProjects, GetPlan, Prepare, Cancel and SetBudget. */
#include "base/path.h"
#include "base/size.h"
#include "hoard/index/location.h"
#include "service/announcer.h"
#include "service/delegates/registry.h"
#include "service/filler.h"
#include "service/methods.h"
#include "service/projects/projects.h"
#include "service/status.h"
#include "service/user-path.h"

/* Returns whether the project is wholly hoarded. */
static gboolean put_project(GVariantDict *dict, const PlanProject *project)
{
    guint64 hoarded_bytes = 0;
    gboolean is_whole = TRUE;
    for (guint i = 0; i < project->files->len; i++) {
        const PlanFile *file = project->files->pdata[i];
        hoarded_bytes += file->is_hoarded ? file->size : 0;
        is_whole &= file->is_hoarded;
    }
    put_text(dict, "id", project->id);
    put_text(dict, "name", project->name);
    put_count(dict, "bytes", project->bytes);
    put_count(dict, "hoarded_bytes", hoarded_bytes);
    put_flag(dict, "hoarded", is_whole);
    put_count(dict, "file_count", project->files->len);
    put_time(dict, "last_used", project->last_used_us / G_TIME_SPAN_SECOND);
    put_flag(dict, "pinned", project->is_pinned);
    put_flag(dict, "excluded", project->is_excluded);
    put_flag(dict, "active", project->is_active);
    if (project->folder != NULL)
        put_path(dict, "folder", project->folder);
    return is_whole;
}

static GVariant *describe_files(const PlanProject *project)
{
    g_autofree const char **paths = g_new(const char *, project->files->len + 1);
    for (guint i = 0; i < project->files->len; i++)
        paths[i] = ((PlanFile *)project->files->pdata[i])->path;
    return g_variant_new_bytestring_array(paths, project->files->len);
}

static gboolean on_list_projects(HoarderAgent *bus, GDBusMethodInvocation *call,
                                 gboolean with_files, Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Plan) plan = filler_plan(agent->filler, &error);
    g_auto(GVariantBuilder) projects = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; plan != NULL && i < plan->projects->len; i++) {
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_project(&dict, plan->projects->pdata[i]);
        if (with_files)
            g_variant_dict_insert_value(&dict, "files", describe_files(plan->projects->pdata[i]));
        g_variant_builder_add_value(&projects, g_variant_dict_end(&dict));
    }
    return reply(call, g_variant_builder_end(&projects), error);
}

static gboolean on_get_plan(HoarderAgent *bus, GDBusMethodInvocation *call, const char *name,
                            Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *root = user_path_of_location(agent, name, &error);
    g_autoptr(Plan) plan = root != NULL ? filler_plan(agent->filler, &error) : NULL;
    if (plan == NULL)
        return reply(call, NULL, error);
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    for (guint i = 0; i < plan->files->len; i++) {
        const PlanFile *file = plan->files->pdata[i];
        const char *below = path_below(file->path, root);
        if (file->is_chosen && below != NULL)
            g_ptr_array_add(paths, (char *)below);
    }
    g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
    put_path(&dict, "root", root);
    g_variant_dict_insert_value(
        &dict, "files",
        g_variant_new_bytestring_array((const char *const *)paths->pdata, paths->len));
    return reply(call, g_variant_dict_end(&dict), NULL);
}

static GVariant *describe_failures(const GArray *failures)
{
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < failures->len; i++) {
        const FillFailure *failure = &g_array_index(failures, FillFailure, i);
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_path(&dict, "path", failure->path);
        put_text(&dict, "error", failure->cause);
        g_variant_builder_add_value(&described, g_variant_dict_end(&dict));
    }
    return g_variant_builder_end(&described);
}

/* This and the next two return whether their part is ready. */
static gboolean put_active_projects(GVariantDict *result, const Plan *plan)
{
    gboolean is_ready = TRUE;
    g_auto(GVariantBuilder) projects = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        if (!project->is_active)
            continue;
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        is_ready &= put_project(&dict, project);
        put_flag(&dict, "fits", project->is_chosen);
        put_count(&dict, "more_budget_bytes", project->more_budget);
        g_variant_builder_add_value(&projects, g_variant_dict_end(&dict));
    }
    g_variant_dict_insert_value(result, "projects", g_variant_builder_end(&projects));
    return is_ready;
}

static gboolean put_failures(GVariantDict *result, const Plan *plan, const GArray *failures)
{
    g_variant_dict_insert_value(result, "failures", describe_failures(failures));
    gboolean is_ready = failures->len == 0;
    for (guint i = 0; i < plan->files->len; i++) {
        const PlanFile *file = plan->files->pdata[i];
        is_ready &= file->is_hoarded || file->reason != PLAN_REASON_PINNED;
    }
    return is_ready;
}

static gboolean put_unreachable(GVariantDict *result, Agent *agent)
{
    g_autoptr(GPtrArray) locations = locations_list(agent->hoard);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < locations->len; i++) {
        Location *location = locations->pdata[i];
        if (!location_is_connected(location))
            g_ptr_array_add(names, location->name);
    }
    g_autoptr(GPtrArray) delegates = delegates_list(agent);
    for (guint i = 0; i < delegates->len; i++) {
        Delegate *delegate = delegates->pdata[i];
        if (delegate_has_problem(delegate) || !delegates_are_usable(agent))
            g_ptr_array_add(names, delegate->name);
    }
    g_variant_dict_insert_value(result, "unreachable",
                                g_variant_new_strv((const char *const *)names->pdata, names->len));
    return names->len == 0;
}

static GVariant *prepare(Agent *agent, gboolean is_dry_run, GError **error)
{
    g_autoptr(GCancellable) cancellable = filler_cancellable(agent->filler);
    Progress progress = announcer_progress(agent->announcer, cancellable);
    g_auto(FillResult) filled = {0};
    if (!is_dry_run && !filler_sync_sources(agent->filler, &progress, error))
        return NULL;
    projects_await_findings(agent, cancellable);
    FillOptions options = {.is_dry_run = is_dry_run, .lets_tools_drop = TRUE};
    g_autoptr(Plan) plan = filler_fill(agent->filler, options, &progress, &filled, error);
    if (plan == NULL)
        return NULL;

    g_auto(GVariantDict) result = G_VARIANT_DICT_INIT(NULL);
    gboolean is_ready = status_put_totals(agent, &result) == 0 || is_dry_run;
    is_ready &= put_active_projects(&result, plan);
    is_ready &= put_failures(&result, plan, filled.failures);
    is_ready &= put_unreachable(&result, agent);
    delegates_add_to_totals(agent, &result);
    g_variant_dict_insert_value(&result, "not_dropped", describe_failures(filled.refusals));
    put_flag(&result, "ready", is_ready);
    put_flag(&result, "dry_run", is_dry_run);
    put_count(&result, "needed_budget_bytes", plan->needed_budget);
    put_count(&result, "fetched_files", filled.fetched_files);
    put_count(&result, "fetched_bytes", filled.fetched_bytes);
    put_count(&result, "evicted_files", filled.evicted_files);
    put_count(&result, "evicted_bytes", filled.evicted_bytes);
    return g_variant_ref_sink(g_variant_dict_end(&result));
}

static gboolean on_prepare(HoarderAgent *bus, GDBusMethodInvocation *call, gboolean is_dry_run,
                           Agent *agent)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) result = prepare(agent, is_dry_run, &error);
    if (result != NULL && !is_dry_run)
        announcer_notice(agent->announcer, "ready", result);
    return reply(call, result, error);
}

static gboolean on_cancel(HoarderAgent *bus, GDBusMethodInvocation *call, Agent *agent)
{
    filler_cancel(agent->filler);
    return reply(call, NULL, NULL);
}

static gboolean on_set_budget(HoarderAgent *bus, GDBusMethodInvocation *call, const char *size,
                              Agent *agent)
{
    g_autoptr(GError) error = NULL;
    guint64 budget = 0;
    if (size_parse(size, hoard_disk_bytes(), &budget, &error) &&
        hoard_set_budget(agent->hoard, budget, &error)) {
        filler_fetch_pins(agent->filler, TRUE, &error);
        filler_run_soon(agent->filler);
    }
    return reply(call, status_describe(agent), error);
}

void methods_connect_filling(Agent *agent)
{
    method_connect(agent, "handle-list-projects", G_CALLBACK(on_list_projects));
    method_connect(agent, "handle-get-plan", G_CALLBACK(on_get_plan));
    method_connect(agent, "handle-prepare", G_CALLBACK(on_prepare));
    method_connect(agent, "handle-cancel", G_CALLBACK(on_cancel));
    method_connect(agent, "handle-set-budget", G_CALLBACK(on_set_budget));
}
