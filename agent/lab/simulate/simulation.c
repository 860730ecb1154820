#include "lab/simulate/simulation.h"

#include "lab/simulate/period.h"
#include "learn/filter/filter.h"

static const struct {
    const char *name;
    const Ranker *ranker; /* NULL for the one that sees the future */
} policies[POLICY_COUNT] = {
    [POLICY_LRU] = {"lru", &ranker_lru},  [POLICY_FREQUENCY] = {"frequency", &ranker_frequency},
    [POLICY_FBR] = {"fbr", &ranker_fbr},  [POLICY_CODA] = {"coda", &ranker_coda},
    [POLICY_SPY] = {"spy", &ranker_spy},  [POLICY_SEER] = {"seer", &ranker_seer},
    [POLICY_OPTIMAL] = {"optimal", NULL}, [POLICY_HOARDER] = {"hoarder", &ranker_hoarder},
};

const SimulationOptions simulation_defaults = {
    .policies = POLICY_BIT(POLICY_LRU) | POLICY_BIT(POLICY_HOARDER),
    .period_us = 7 * G_TIME_SPAN_DAY,
    .warm_up_us = 28 * G_TIME_SPAN_DAY,
    .budget_share = 0.1,
    .params = &learn_defaults,
};

struct Simulation {
    SimulationOptions options;
    Situation situation;
    Model *model; /* these two are NULL unless a policy is learned */
    Filter *filter;
    const Ranker *rankers[POLICY_COUNT]; /* of the chosen policies */
    gpointer states[POLICY_COUNT];
    GArray *scores[POLICY_COUNT];
    gboolean has_begun;
    gint64 first_us;
    Period *period; /* NULL during the warm-up */
};

const char *policy_name(Policy policy)
{
    return policies[policy].name;
}

gboolean policy_from_name(const char *name, Policy *policy)
{
    for (Policy known = 0; known < POLICY_COUNT; known++) {
        if (g_ascii_strcasecmp(name, policies[known].name) == 0) {
            *policy = known;
            return TRUE;
        }
    }
    return FALSE;
}

gboolean policy_is_learned(Policy policy)
{
    return policies[policy].ranker != NULL && policies[policy].ranker->is_learned;
}

static void learn(const Access *access, gpointer model)
{
    model_learn(model, access);
}

Simulation *simulation_new(const SimulationOptions *options)
{
    Simulation *simulation = g_new0(Simulation, 1);
    simulation->options = *options;
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        simulation->scores[policy] = g_array_new(FALSE, FALSE, sizeof(PeriodScore));
        const Ranker *ranker = policies[policy].ranker;
        if (ranker == NULL || !(options->policies & POLICY_BIT(policy)))
            continue;
        simulation->rankers[policy] = ranker;
        simulation->states[policy] = ranker->start != NULL ? ranker->start() : NULL;
        if (ranker->is_learned && simulation->model == NULL) {
            simulation->model = model_new(options->params);
            simulation->filter = filter_new(learn, simulation->model);
        }
    }
    simulation->situation =
        (Situation){.tree = tree_new(), .model = simulation->model, .pins = options->pins};
    return simulation;
}

void simulation_free(Simulation *simulation)
{
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        if (simulation->states[policy] != NULL)
            simulation->rankers[policy]->stop(simulation->states[policy]);
        g_array_unref(simulation->scores[policy]);
    }
    g_clear_pointer(&simulation->period, period_free);
    g_clear_pointer(&simulation->filter, filter_free);
    g_clear_pointer(&simulation->model, model_free);
    tree_free(simulation->situation.tree);
    g_free(simulation);
}

static void end_period(Simulation *simulation)
{
    g_autoptr(Period) period = g_steal_pointer(&simulation->period);
    if (period == NULL || !period_needs_anything(period))
        return;
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        if (simulation->options.policies & POLICY_BIT(policy)) {
            PeriodScore score = period_score(period, policy);
            g_array_append_val(simulation->scores[policy], score);
        }
    }
}

/* Runs before the period's first access is applied, so no policy can know of it. */
static void begin_period(Simulation *simulation)
{
    const SimulationOptions *options = &simulation->options;
    if (simulation->filter != NULL)
        filter_flush(simulation->filter);
    simulation->period = period_new(options, &simulation->situation);
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        if (simulation->rankers[policy] == NULL)
            continue;
        g_autoptr(GPtrArray) ranking = g_ptr_array_new();
        simulation->rankers[policy]->rank(simulation->states[policy], &simulation->situation,
                                          ranking);
        period_set_ranking(simulation->period, policy, ranking);
    }
    if (options->on_start != NULL)
        options->on_start(&simulation->situation, options->user_data);
}

static void advance(Simulation *simulation, gint64 time_us)
{
    const SimulationOptions *options = &simulation->options;
    gint64 start_us = time_us - time_us % options->period_us;
    if (!simulation->has_begun)
        simulation->first_us = time_us;
    else if (start_us <= simulation->situation.now_us)
        return;
    simulation->has_begun = TRUE;
    end_period(simulation);
    simulation->situation.now_us = start_us;
    if (start_us - simulation->first_us >= options->warm_up_us)
        begin_period(simulation);
}

void simulation_add(const Access *access, gpointer data)
{
    Simulation *simulation = data;
    const SimulationOptions *options = &simulation->options;
    Situation *situation = &simulation->situation;
    advance(simulation, access->time_us);
    TreeFile *file = tree_apply(situation->tree, access);
    situation->budget = options->budget;
    if (options->budget == 0)
        situation->budget = (guint64)(options->budget_share * (double)tree_bytes(situation->tree));

    if (file != NULL && simulation->period != NULL)
        period_note(simulation->period, access, file);
    if (simulation->filter != NULL)
        filter_submit(simulation->filter, access);
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        const Ranker *ranker = simulation->rankers[policy];
        if (ranker != NULL && ranker->note != NULL)
            ranker->note(simulation->states[policy], situation, access, file);
    }
}

void simulation_finish(Simulation *simulation)
{
    end_period(simulation);
}

GArray *simulation_scores(const Simulation *simulation, Policy policy)
{
    return simulation->scores[policy];
}
