/* The agent's own planner. */
#include "lab/simulate/ranker.h"
#include "learn/planner/planner.h"

static void rank(gpointer state, const Situation *situation, GPtrArray *ranking)
{
    PlanRequest request = {
        .catalog = tree_catalog(situation->tree),
        .now_us = situation->now_us,
        .budget = situation->budget,
        .pins = situation->pins,
    };
    g_autoptr(Plan) plan = planner_plan(situation->model, &request);
    for (guint i = 0; i < plan->files->len; i++) {
        const PlanFile *file = plan->files->pdata[i];
        g_ptr_array_add(ranking, tree_file(situation->tree, (guint)file->key));
    }
}

const Ranker ranker_hoarder = {.is_learned = TRUE, .rank = rank};
