#include "lab/study/study.h"

#include "lab/predict/results.h"
#include "lab/study/study-plots.h"

#define MOST_DAYS 0.95

struct Study {
    Simulation *daily;
    Simulation *weekly;
    Trial *trial;
    guint range;
    guint64 budget;
    gint64 first_us; /* -1 until there is an access */
    gint64 last_us;
};

Study *study_new(guint policies, guint64 budget, GTimeSpan warm_up_us)
{
    Study *study = g_new0(Study, 1);
    SimulationOptions options = simulation_defaults;
    options.policies = policies;
    options.budget = study->budget = budget;
    options.warm_up_us = warm_up_us;
    study->weekly = simulation_new(&options);
    options.period_us = G_TIME_SPAN_DAY;
    study->daily = simulation_new(&options);
    study->trial = trial_new(FALSE, FALSE);
    study->range = trial_enter_range(study->trial);
    study->first_us = -1;
    return study;
}

void study_free(Study *study)
{
    simulation_free(study->daily);
    simulation_free(study->weekly);
    trial_free(study->trial);
    g_free(study);
}

void study_add(const Access *access, gpointer user_data)
{
    Study *study = user_data;
    if (study->first_us < 0)
        study->first_us = access->time_us;
    study->last_us = access->time_us;
    simulation_add(access, study->daily);
    simulation_add(access, study->weekly);
    trial_add(access, study->trial);
}

/* Where the trace can spare it, the warm-up is that of `hoarder simulate`, and the figures agree.
 */
static GArray *copy_scores(const Study *study, const Simulation *simulation, Policy policy)
{
    GArray *scores = g_array_copy(simulation_scores(simulation, policy));
    GTimeSpan warm_up_us = simulation_defaults.warm_up_us;
    guint early = 0;
    while (study->last_us - study->first_us >= 2 * warm_up_us && early < scores->len &&
           g_array_index(scores, PeriodScore, early).start_us < study->first_us + warm_up_us)
        early++;
    return g_array_remove_range(scores, 0, early);
}

static guint64 count_covered(const GArray *scores)
{
    guint64 covered = 0;
    for (guint i = 0; i < scores->len; i++)
        covered += g_array_index(scores, PeriodScore, i).first_miss_us < 0;
    return covered;
}

static GVariant *list_policies(GArray *const *scores)
{
    g_auto(GVariantBuilder) list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        if (scores[policy]->len == 0)
            continue;
        Summary summary = scores_sum_up(scores[policy]);
        g_variant_builder_add_parsed(&list,
                                     "{'policy': <%s>, 'title': <%s>, 'periods': <%t>,"
                                     " 'working_set_bytes': <%t>, 'miss_free_bytes': <%t>,"
                                     " 'hit_rate': <%d>, 'clean_periods': <%d>}",
                                     policy_name(policy), policy_title(policy),
                                     (guint64)summary.periods, (guint64)summary.working_set,
                                     (guint64)summary.miss_free, summary.hit_rate,
                                     summary.clean_periods);
    }
    return g_variant_builder_end(&list);
}

static GVariant *describe(const Study *study, const Scores *scores)
{
    const GArray *ours = scores->daily[POLICY_HOARDER];
    const GArray *lru = scores->daily[POLICY_LRU];
    guint64 budget =
        ours->len > 0 ? g_array_index(ours, PeriodScore, ours->len - 1).budget : study->budget;
    g_auto(GVariantBuilder) plots = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    add_hoard_plots(&plots, scores);
    add_successor_plots(&plots, study->trial, study->range);

    g_auto(GVariantDict) found = G_VARIANT_DICT_INIT(NULL);
    g_variant_dict_insert(&found, "accesses", "t", study->trial->events);
    g_variant_dict_insert(&found, "budget_bytes", "t", budget);
    g_variant_dict_insert(&found, "days", "t", (guint64)ours->len);
    g_variant_dict_insert(&found, "covered_days", "t", count_covered(ours));
    g_variant_dict_insert(&found, "lru_covered_days", "t", count_covered(lru));
    g_variant_dict_insert(&found, "budget_95_bytes", "t", scores_covering_budget(ours, MOST_DAYS));
    g_variant_dict_insert(&found, "lru_budget_95_bytes", "t",
                          scores_covering_budget(lru, MOST_DAYS));
    g_variant_dict_insert_value(&found, "daily", list_policies(scores->daily));
    g_variant_dict_insert_value(&found, "weekly", list_policies(scores->weekly));
    g_variant_dict_insert_value(&found, "predictors", results_of_range(study->trial, study->range));
    g_variant_dict_insert_value(&found, "plots", g_variant_builder_end(&plots));
    return g_variant_dict_end(&found);
}

GVariant *study_finish(Study *study)
{
    simulation_finish(study->daily);
    simulation_finish(study->weekly);
    trial_finish(study->trial);
    Scores scores;
    g_autoptr(GPtrArray) copies = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        g_ptr_array_add(copies, scores.daily[policy] = copy_scores(study, study->daily, policy));
        g_ptr_array_add(copies, scores.weekly[policy] = copy_scores(study, study->weekly, policy));
    }
    return describe(study, &scores);
}
