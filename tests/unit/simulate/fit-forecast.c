/*
 * usage: fit-forecast TRACE…
 * Fits the forecast's weights to the traces by maximum likelihood, and prints forecast-weights.c.
 * On standard error it scores each trace with weights that were fitted to the others alone.
 */
#include <math.h>

#include "lab/simulate/ranker.h"
#include "lab/simulate/simulation.h"
#include "lab/traces/reader.h"
#include "learn/candidates/forecast.h"
#include "learn/candidates/surroundings.h"
#include "learn/projects/projects.h"

/* Each trace counts as if it had this many needs, against the pull of the ridge. */
#define TRACE_NEEDS 1500.0
#define RIDGE 10.0
#define NEWTON_STEPS 12
#define FIRST_CONSTANT (-3)
#define LONGEST_STEP 1.0

/* One file in one week. */
typedef struct {
    float features[FEATURE_COUNT];
    const TreeFile *file; /* until the week is over */
    gboolean was_used;
    gboolean is_needed;
} Example;

typedef struct {
    const char *path;
    GArray *examples;
    guint labelled;
    guint needs;
    Tree *tree;
    gint64 start_us;
} Trace;

static Simulation *replay(const char *path, const SimulationOptions *options)
{
    g_autoptr(GError) error = NULL;
    Simulation *simulation = simulation_new(options);
    if (!trace_read(path, NULL, simulation_add, simulation, NULL, &error)) {
        g_printerr("%s\n", error->message);
        exit(EXIT_FAILURE);
    }
    simulation_finish(simulation);
    return simulation;
}

static void label(Trace *trace)
{
    for (; trace->labelled < trace->examples->len; trace->labelled++) {
        Example *example = &g_array_index(trace->examples, Example, trace->labelled);
        example->is_needed = example->file->order != 0 && example->file->last_us >= trace->start_us;
        trace->needs += example->is_needed;
    }
}

static void add_example(Candidate *candidate, const float features[FEATURE_COUNT], gpointer data)
{
    Trace *trace = data;
    Example example = {.file = tree_file(trace->tree, (guint)candidate->file.key),
                       .was_used = candidate->usage != NULL};
    memcpy(example.features, features, sizeof example.features);
    g_array_append_val(trace->examples, example);
}

static void on_start(const Situation *situation, gpointer data)
{
    Trace *trace = data;
    label(trace);
    trace->tree = situation->tree;
    trace->start_us = situation->now_us;
    PlanRequest request = {.catalog = tree_catalog(trace->tree), .now_us = trace->start_us};
    g_autoptr(Plan) plan = plan_new();
    g_autoptr(Candidates) candidates = candidates_new(situation->model, &request, plan);
    g_autoptr(GPtrArray) projects = projects_find(candidates);
    for (guint i = 0; i < projects->len; i++)
        g_ptr_array_add(plan->projects, project_finish(projects->pdata[i]));
    surroundings_add_near(candidates);
    forecast_read_features(candidates, add_example, trace);
}

static void gather(Trace *trace, const char *path)
{
    *trace = (Trace){.path = path, .examples = g_array_new(FALSE, FALSE, sizeof(Example))};
    SimulationOptions options = simulation_defaults;
    options.on_start = on_start;
    options.user_data = trace;
    g_autoptr(Simulation) simulation = replay(path, &options);
    label(trace);
}

/* The Hessian, with the gradient as its last column. */
typedef double System[FEATURE_COUNT][FEATURE_COUNT + 1];

static void add_trace(System system, const Trace *trace, gboolean was_used, const float *weights)
{
    double share = TRACE_NEEDS / MAX(trace->needs, 1);
    for (guint i = 0; i < trace->examples->len; i++) {
        const Example *example = &g_array_index(trace->examples, Example, i);
        if (example->was_used != was_used)
            continue;
        float log_odds = 0;
        for (ForecastFeature feature = 0; feature < FEATURE_COUNT; feature++)
            log_odds += weights[feature] * example->features[feature];
        double chance = 1 / (1 + expf(-log_odds));
        for (ForecastFeature row = 0; row < FEATURE_COUNT; row++) {
            double scale = share * example->features[row];
            system[row][FEATURE_COUNT] += scale * (example->is_needed - chance);
            for (ForecastFeature column = 0; scale != 0 && column < FEATURE_COUNT; column++)
                system[row][column] += scale * chance * (1 - chance) * example->features[column];
        }
    }
}

/* Gauss-Jordan. The ridge makes the Hessian positive definite, so it needs no pivoting. */
static void take_step(System system, float *weights)
{
    for (ForecastFeature pivot = 0; pivot < FEATURE_COUNT; pivot++) {
        for (ForecastFeature row = 0; row < FEATURE_COUNT; row++) {
            double factor = row != pivot ? system[row][pivot] / system[pivot][pivot] : 0;
            for (guint column = 0; column <= FEATURE_COUNT; column++)
                system[row][column] -= factor * system[pivot][column];
        }
    }
    double longest = LONGEST_STEP;
    for (ForecastFeature feature = 0; feature < FEATURE_COUNT; feature++)
        longest = MAX(longest, fabs(system[feature][FEATURE_COUNT] / system[feature][feature]));
    for (ForecastFeature feature = 0; feature < FEATURE_COUNT; feature++)
        weights[feature] +=
            (float)(system[feature][FEATURE_COUNT] / system[feature][feature] / longest);
}

static void fit_half(const Trace *traces, int count, int left_out, gboolean was_used,
                     float *weights)
{
    weights[FEATURE_CONSTANT] = FIRST_CONSTANT;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        System system = {{0}};
        for (ForecastFeature feature = FEATURE_CONSTANT + 1; feature < FEATURE_COUNT; feature++) {
            system[feature][feature] = RIDGE;
            system[feature][FEATURE_COUNT] = -RIDGE * weights[feature];
        }
        for (int i = 0; i < count; i++)
            if (i != left_out)
                add_trace(system, &traces[i], was_used, weights);
        take_step(system, weights);
    }
}

static ForecastWeights fit(const Trace *traces, int count, int left_out)
{
    ForecastWeights weights = {0};
    fit_half(traces, count, left_out, TRUE, weights.used);
    fit_half(traces, count, left_out, FALSE, weights.unopened);
    return weights;
}

static void score(const char *path, const ForecastWeights *weights)
{
    LearnParams params = learn_defaults;
    params.weights = weights;
    SimulationOptions options = simulation_defaults;
    options.params = &params;
    g_autoptr(Simulation) simulation = replay(path, &options);
    Summary lru = scores_sum_up(simulation_scores(simulation, POLICY_LRU));
    Summary own = scores_sum_up(simulation_scores(simulation, POLICY_HOARDER));
    g_printerr("%s, left out: gain %.2f, hit rate %.2f%%, recent held %.1f%%\n", path,
               lru.miss_free / own.miss_free, own.hit_rate * 100, own.recent_held * 100);
}

static void print_half(const char *name, const float *weights)
{
    g_print("    .%s = {", name);
    for (ForecastFeature feature = 0; feature < FEATURE_COUNT; feature++)
        g_print(weights[feature] != 0 ? "%s%.2fF" : "%s%.0f", feature > 0 ? ", " : "",
                weights[feature]);
    g_print("},\n");
}

int main(int argc, char **argv)
{
    int count = argc - 1;
    if (count < 2) {
        g_printerr("usage: fit-forecast TRACE TRACE…\n");
        return 2;
    }
    g_autofree Trace *traces = g_new(Trace, count);
    for (int i = 0; i < count; i++)
        gather(&traces[i], argv[i + 1]);
    for (int i = 0; i < count; i++) {
        ForecastWeights weights = fit(traces, count, i);
        score(traces[i].path, &weights);
    }
    ForecastWeights weights = fit(traces, count, -1);
    g_print("/* Written by tests/unit/simulate/fit-forecast.c; see docs/policies.md. */\n"
            "#include \"learn/common/forecast-weights.h\"\n\nconst ForecastWeights "
            "forecast_weights = {\n");
    print_half("used", weights.used);
    print_half("unopened", weights.unopened);
    g_print("};\n");
    for (int i = 0; i < count; i++)
        g_array_unref(traces[i].examples);
    return EXIT_SUCCESS;
}
