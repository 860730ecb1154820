#include "service/background/outlook.h"

#include "service/delegates/filling.h"
#include "service/delegates/registry.h"
#include "service/filler.h"
#include "service/methods.h"
#include "service/status.h"

static gboolean is_whole(const PlanProject *project)
{
    for (guint i = 0; i < project->files->len; i++) {
        if (!((const PlanFile *)project->files->pdata[i])->is_hoarded)
            return FALSE;
    }
    return TRUE;
}

static GHashTable *find_whole_projects(const Plan *plan)
{
    GHashTable *whole = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < plan->projects->len; i++) {
        if (is_whole(plan->projects->pdata[i]))
            g_hash_table_add(whole, plan->projects->pdata[i]);
    }
    return whole;
}

static gboolean has_essentials(const Plan *plan, GHashTable *whole)
{
    gboolean has_all = TRUE;
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        has_all &= !project->is_active || g_hash_table_contains(whole, project);
    }
    for (guint i = 0; i < plan->files->len; i++) {
        const PlanFile *file = plan->files->pdata[i];
        has_all &= file->is_hoarded || file->reason != PLAN_REASON_PINNED;
    }
    return has_all;
}

/* Projects overlap, and each file counts once. */
static void put_shares(GVariantDict *outlook, const Plan *plan, guint64 hoard_bytes)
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
    put_count(outlook, "pinned_bytes", pinned);
    put_count(outlook, "project_bytes", in_projects);
    put_count(outlook, "other_bytes", hoard_bytes - MIN(hoard_bytes, pinned + in_projects));
}

static void put_present(GVariantDict *outlook, Agent *agent, const Plan *plan, GHashTable *whole)
{
    g_auto(GVariantDict) totals = G_VARIANT_DICT_INIT(NULL);
    guint64 unsent = status_put_totals(agent, &totals);
    delegates_add_to_totals(agent, &totals);
    guint64 hoard_bytes = 0;
    g_variant_dict_lookup(&totals, "hoard_bytes", "t", &hoard_bytes);
    put_shares(outlook, plan, hoard_bytes);
    put_flag(outlook, "ready", unsent == 0 && has_essentials(plan, whole));
    put_count(outlook, "needed_budget_bytes", plan->needed_budget);
}

/* The projects that have become whole, or have ceased to be. */
static GVariant *name_changed(const Plan *plan, GHashTable *were_whole, gboolean is_whole_now)
{
    g_auto(GVariantBuilder) names = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_STRING_ARRAY);
    for (guint i = 0; i < plan->projects->len; i++) {
        const PlanProject *project = plan->projects->pdata[i];
        if (g_hash_table_contains(were_whole, project) != is_whole_now &&
            is_whole(project) == is_whole_now)
            g_variant_builder_add(&names, "s", project->name);
    }
    return g_variant_builder_end(&names);
}

GVariant *outlook_describe(Agent *agent, const guint64 *budget, GError **error)
{
    g_autoptr(Plan) plan = filler_plan_within(agent->filler, budget, error);
    if (plan == NULL)
        return NULL;
    g_auto(GVariantDict) outlook = G_VARIANT_DICT_INIT(NULL);
    g_autoptr(GHashTable) whole = find_whole_projects(plan);
    put_present(&outlook, agent, plan, whole);

    /* Not filler_fill, which would interrupt the background and wait for its turn. */
    FillOptions options = {.is_dry_run = TRUE,
                           .evicts_offline = TRUE,
                           .lets_tools_drop = TRUE,
                           .trial_budget = budget};
    g_auto(FillResult) filled = {0};
    int number = fill_hoard(agent->hoard, plan, options, NULL, &filled);
    if (number == 0)
        number = delegates_fill(agent, plan, options, NULL, &filled);
    if (number != 0) {
        fail_filling(error, number);
        return NULL;
    }
    put_count(&outlook, "fetch_files", filled.fetched_files);
    put_count(&outlook, "fetch_bytes", filled.fetched_bytes);
    put_count(&outlook, "evict_files", filled.evicted_files);
    put_count(&outlook, "evict_bytes", filled.evicted_bytes);
    g_variant_dict_insert_value(&outlook, "coming", name_changed(plan, whole, TRUE));
    g_variant_dict_insert_value(&outlook, "going", name_changed(plan, whole, FALSE));
    return g_variant_dict_end(&outlook);
}
