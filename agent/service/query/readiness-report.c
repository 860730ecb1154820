#include "service/query/readiness-report.h"

#include "service/bus/dict.h"
#include "service/query/project-list.h"

/* Whether every active project and every pinned file is hoarded. */
static gboolean has_essentials(const Plan *plan)
{
    gboolean has_all = TRUE;
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        has_all &= !project->is_active || project_is_hoarded(project);
    }
    for (guint i = 0; i < plan->files->len; i++) {
        const PlanFile *file = plan->files->pdata[i];
        has_all &= file->is_hoarded || file->reason != PLAN_REASON_PINNED;
    }
    return has_all;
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

static GVariant *describe_active_projects(const Plan *plan)
{
    g_auto(GVariantBuilder) projects = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        if (!project->is_active)
            continue;
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        project_put(&dict, project);
        put_flag(&dict, "fits", project->is_chosen);
        put_count(&dict, "more_budget_bytes", project->more_budget);
        g_variant_builder_add_value(&projects, g_variant_dict_end(&dict));
    }
    return g_variant_builder_end(&projects);
}

GVariant *readiness_report_fill(Status *status, const Plan *plan, const FillResult *filled,
                                gboolean is_dry_run, GError **error)
{
    StatusTotals totals;
    if (!status_read_totals(status, &totals, error))
        return NULL;
    g_auto(GStrv) unreachable = status_list_unreachable(status);
    gboolean is_ready = (totals.pending_changes == 0 || is_dry_run) && has_essentials(plan) &&
                        filled->failures->len == 0 && unreachable[0] == NULL;

    g_auto(GVariantDict) report = G_VARIANT_DICT_INIT(NULL);
    status_put_totals(&report, &totals);
    g_variant_dict_insert_value(&report, "projects", describe_active_projects(plan));
    g_variant_dict_insert_value(&report, "failures", describe_failures(filled->failures));
    g_variant_dict_insert(&report, "unreachable", "^as", unreachable);
    g_variant_dict_insert_value(&report, "not_dropped", describe_failures(filled->refusals));
    put_flag(&report, "ready", is_ready && totals.stranded_files == 0);
    put_flag(&report, "dry_run", is_dry_run);
    put_count(&report, "needed_budget_bytes", plan->needed_budget);
    put_count(&report, "fetched_files", filled->fetched_files);
    put_count(&report, "fetched_bytes", filled->fetched_bytes);
    put_count(&report, "evicted_files", filled->evicted_files);
    put_count(&report, "evicted_bytes", filled->evicted_bytes);
    return g_variant_dict_end(&report);
}

static GHashTable *find_whole_projects(const Plan *plan)
{
    GHashTable *whole = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < plan->projects->len; i++) {
        if (project_is_hoarded(plan->projects->pdata[i]))
            g_hash_table_add(whole, plan->projects->pdata[i]);
    }
    return whole;
}

/* Projects overlap, and each file counts once. */
static void put_shares(GVariantDict *report, const Plan *plan, guint64 hoard_bytes)
{
    g_autoptr(GHashTable) members = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        for (guint j = 0; j < project->files->len; j++)
            g_hash_table_add(members, project->files->pdata[j]);
    }
    guint64 pinned = 0;
    guint64 in_projects = 0;
    for (guint i = 0; i < plan->files->len; i++) {
        const PlanFile *file = plan->files->pdata[i];
        if (!file->is_hoarded || file->is_local)
            continue;
        if (file->reason == PLAN_REASON_PINNED)
            pinned += file->size;
        else if (g_hash_table_contains(members, file))
            in_projects += file->size;
    }
    put_count(report, "pinned_bytes", pinned);
    put_count(report, "project_bytes", in_projects);
    put_count(report, "other_bytes", hoard_bytes - MIN(hoard_bytes, pinned + in_projects));
}

/* The projects that have become whole, or have ceased to be. */
static GVariant *name_changed(const Plan *plan, GHashTable *were_whole, gboolean is_whole_now)
{
    g_auto(GVariantBuilder) names = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_STRING_ARRAY);
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        if (g_hash_table_contains(were_whole, project) != is_whole_now &&
            project_is_hoarded(project) == is_whole_now)
            g_variant_builder_add(&names, "s", project->name);
    }
    return g_variant_builder_end(&names);
}

GVariant *readiness_report_preview(Status *status, Planning *planning, Filler *filler,
                                   const guint64 *budget, GError **error)
{
    StatusTotals totals;
    g_autoptr(Plan) plan = planning_make_plan_within(planning, budget, error);
    if (plan == NULL || !status_read_totals(status, &totals, error))
        return NULL;
    g_auto(GVariantDict) report = G_VARIANT_DICT_INIT(NULL);
    g_autoptr(GHashTable) whole = find_whole_projects(plan);
    put_shares(&report, plan, totals.hoard_bytes);
    put_flag(&report, "ready",
             totals.pending_changes + totals.stranded_files == 0 && has_essentials(plan));
    put_count(&report, "needed_budget_bytes", plan->needed_budget);

    /* Not filler_fill, which would interrupt the background and wait for its turn. */
    FillOptions options = {.is_dry_run = TRUE,
                           .evicts_offline = TRUE,
                           .lets_tools_drop = TRUE,
                           .trial_budget = budget};
    g_auto(FillResult) filled = {0};
    if (!filler_carry_out(filler, plan, options, NULL, &filled, error))
        return NULL;
    put_count(&report, "fetch_files", filled.fetched_files);
    put_count(&report, "fetch_bytes", filled.fetched_bytes);
    put_count(&report, "evict_files", filled.evicted_files);
    put_count(&report, "evict_bytes", filled.evicted_bytes);
    g_variant_dict_insert_value(&report, "coming", name_changed(plan, whole, TRUE));
    g_variant_dict_insert_value(&report, "going", name_changed(plan, whole, FALSE));
    return g_variant_dict_end(&report);
}
