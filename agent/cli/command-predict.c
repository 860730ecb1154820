#include "config.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/size.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/figures.h"
#include "cli/trace-input.h"
#include "lab/predict/cache-comparison.h"
#include "lab/predict/results.h"

#define TOPICS "predictors|ltscore|rank-difference|unique-successors|successor-lists|all"
#define UNSET G_MININT
#define DEFAULT_K 10
#define MOST_ROWS 25

typedef enum {
    PREDICTORS,
    LTSCORE,
    RANK_DIFFERENCE,
    UNIQUE_SUCCESSORS,
    SUCCESSOR_LISTS,
    FETCH_AHEAD,
    TOPIC_COUNT
} Topic;

static const struct {
    const char *key;
    const char *heading;
    const Figure *figures;
} topics[] = {
    {"predictors", N_("Accuracy against coverage:"), predictor_figures},
    {"ltscore",
     N_("LTscore, and how much the last successor gains on the first in 1,000 accesses:"),
     (const Figure[]){{"time", N_("Time"), FIGURE_TIME},
                      {"events", N_("Accesses"), FIGURE_COUNT},
                      {"first", N_("First successor"), FIGURE_SHARE},
                      {"last", N_("Last successor"), FIGURE_SHARE},
                      {"noah", N_("Noah"), FIGURE_SHARE},
                      {"divergence", N_("Divergence"), FIGURE_GAIN},
                      {NULL}}},
    {"rank_difference", N_("Gain over the first successor, for the most used files:"),
     (const Figure[]){{"accesses", N_("Accesses"), FIGURE_COUNT},
                      {"last", N_("Last successor"), FIGURE_GAIN},
                      {"noah", N_("Noah"), FIGURE_GAIN},
                      {"path", N_("Path"), FIGURE_TEXT},
                      {NULL}}},
    {"unique_successors", N_("Files by their number of different successors:"),
     (const Figure[]){{"successors", N_("Successors"), FIGURE_COUNT},
                      {"files", N_("Files"), FIGURE_COUNT},
                      {"cumulative", N_("This many or fewer"), FIGURE_SHARE},
                      {NULL}}},
    {"successor_lists", N_("How often a file's list of successors lacked the next one:"),
     (const Figure[]){{"window", N_("Length"), FIGURE_COUNT},
                      {"lru", N_("LRU"), FIGURE_SHARE},
                      {"lfu", N_("LFU"), FIGURE_SHARE},
                      {"static", N_("Static"), FIGURE_SHARE},
                      {"optimal", N_("Optimal"), FIGURE_SHARE},
                      {NULL}}},
    {"fetch_ahead", N_("An LRU cache of that size:"),
     (const Figure[]){{"fetches_ahead", N_("Fetches ahead"), FIGURE_FLAG},
                      {"waits", N_("Waits"), FIGURE_COUNT},
                      {"fetched_bytes", N_("Fetched"), FIGURE_BYTES},
                      {NULL}}},
};

typedef struct {
    Trial *trial;
    CacheComparison *comparison; /* may be NULL */
} Runners;

static gboolean choose_kind(const char *name, PredictorKind *kind, GError **error)
{
    for (*kind = 0; *kind <= PREDICTOR_POPULARITY; (*kind)++)
        if (g_ascii_strcasecmp(name, predictor_name(*kind)) == 0)
            return TRUE;
    return fail_usage(error, _("The predictor must be one of %s."), PREDICTOR_NAMES);
}

static gboolean choose_predictor(const char *name, int stability, int j, int k,
                                 Predictor *predictor, GError **error)
{
    gboolean has_quorum = j != UNSET || k != UNSET;
    predictor->kind = has_quorum ? PREDICTOR_POPULARITY : PREDICTOR_NOAH;
    if (name != NULL && !choose_kind(name, &predictor->kind, error))
        return FALSE;
    if ((stability != UNSET && predictor->kind != PREDICTOR_NOAH) ||
        (has_quorum && predictor->kind != PREDICTOR_POPULARITY))
        g_printerr("hoarder: %s\n",
                   _("Only noah heeds --stability, and only popularity -j and -k."));
    stability = stability != UNSET ? stability : 1;
    k = k != UNSET ? k : MAX(j, DEFAULT_K);
    j = j != UNSET ? j : k - k / 2;
    if (stability < 0)
        return fail_usage(error, _("The stability must be 0 or more."));
    if (j < 1 || j > k || k > SUCCESSORS_MAX_K)
        return fail_usage(error, _("For the best j of k, choose 1 ≤ j ≤ k ≤ %d."),
                          SUCCESSORS_MAX_K);
    *predictor = (Predictor){predictor->kind, stability, j, k};
    return TRUE;
}

static gboolean choose_topics(const char *words, gboolean *is_shown, GError **error)
{
    g_auto(GStrv) names = g_strsplit(words != NULL ? words : "", ",", -1);
    for (char **name = names; *name != NULL; name++) {
        gboolean is_known = FALSE;
        g_strdelimit(g_strstrip(*name), "-", '_');
        for (Topic topic = 0; topic < FETCH_AHEAD; topic++)
            if (g_ascii_strcasecmp(*name, topics[topic].key) == 0 ||
                g_ascii_strcasecmp(*name, "all") == 0)
                is_known = is_shown[topic] = TRUE;
        if (!is_known)
            return fail_usage(error, _("--show takes any of %s, joined by commas."), TOPICS);
    }
    return TRUE;
}

static void on_access(const Access *access, gpointer data)
{
    const Runners *runners = data;
    trial_add(access, runners->trial);
    if (runners->comparison != NULL)
        cache_comparison_add(runners->comparison, access);
}

static GVariant *list_topic(const Runners *runners, Topic topic, guint range)
{
    switch (topic) {
    case PREDICTORS:
        return results_of_range(runners->trial, range);
    case LTSCORE:
        return results_of_checkpoints(runners->trial);
    case RANK_DIFFERENCE:
        return results_of_files(runners->trial);
    case UNIQUE_SUCCESSORS:
        return results_of_unique_successors(runners->trial);
    case SUCCESSOR_LISTS:
        return results_of_lists(runners->trial);
    default:
        return cache_comparison_results(runners->comparison);
    }
}

/* The range of predictors, if there is one, follows the chosen one. */
static GVariant *sum_up(const Runners *runners, guint chosen, const gboolean *is_shown)
{
    const Trial *trial = runners->trial;
    g_autoptr(GVariant) scores = g_variant_ref_sink(results_of_predictor(trial, chosen));
    g_auto(GVariantDict) answer = G_VARIANT_DICT_INIT(scores);
    g_variant_dict_insert(&answer, "events", "t", trial->events);
    g_variant_dict_insert(&answer, "files", "t", (guint64)trial->files->len);
    g_variant_dict_insert(&answer, "per_process", "b", trial->is_per_process);
    g_variant_dict_insert(&answer, "divergence", "d",
                          trial_divergence(trial, 0, trial->checkpoints->len));
    for (Topic topic = 0; topic < TOPIC_COUNT; topic++)
        if (is_shown[topic])
            g_variant_dict_insert_value(&answer, topics[topic].key,
                                        list_topic(runners, topic, chosen + 1));
    return g_variant_ref_sink(g_variant_dict_end(&answer));
}

static void print_answer(GVariant *answer, const gboolean *is_shown)
{
    g_autofree char *events = describe_count(answer, "events");
    g_autofree char *files = describe_count(answer, "files");
    g_print(_("Accesses: %s. Files: %s.\n"), events, files);
    g_autoptr(GVariant) chosen = g_variant_ref_sink(g_variant_new_array(NULL, &answer, 1));
    figures_print(predictor_figures, chosen, 0, 1);
    for (Topic topic = 0; topic < TOPIC_COUNT; topic++) {
        if (!is_shown[topic])
            continue;
        g_autoptr(GVariant) records = field_list(answer, topics[topic].key);
        gsize count = g_variant_n_children(records);
        g_print("\n%s\n", _(topics[topic].heading));
        figures_print(topics[topic].figures, records,
                      topic == RANK_DIFFERENCE ? count - MIN(count, MOST_ROWS) : 0,
                      topic == LTSCORE ? MOST_ROWS : count);
    }
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_auto(TraceInput) input = {.with_watched = TRUE};
    g_autofree char *name = NULL;
    g_autofree char *shown = NULL;
    g_autofree char *cache_size = NULL;
    int stability = UNSET, j = UNSET, k = UNSET;
    gboolean is_per_process = FALSE;
    const GOptionEntry options[] = {
        {"predictor", 0, 0, G_OPTION_ARG_STRING, &name, N_("Which predictor to score (noah)"),
         PREDICTOR_NAMES},
        {"stability", 0, 0, G_OPTION_ARG_INT, &stability,
         N_("How often a successor must repeat before Noah adopts it (1)"), "N"},
        {"votes", 'j', 0, G_OPTION_ARG_INT, &j,
         N_("How many of the last K successors must agree (half)"), "J"},
        {"memory", 'k', 0, G_OPTION_ARG_INT, &k,
         N_("How many successors Recent Popularity remembers (10)"), "K"},
        {"per-process", 0, 0, G_OPTION_ARG_NONE, &is_per_process,
         N_("Follow each process by itself")},
        {"show", 0, 0, G_OPTION_ARG_STRING, &shown, N_("Also give these figures"), TOPICS},
        {"fetch-ahead", 0, 0, G_OPTION_ARG_STRING, &cache_size,
         N_("Measure fetching ahead into a cache of this size"), N_("SIZE")},
        TRACE_INPUT_OPTIONS(&input),
        G_OPTION_ENTRY_NULL,
    };
    Predictor predictor = {0};
    gboolean is_shown[TOPIC_COUNT] = {0};
    guint64 capacity = 0;
    if (!invocation_parse(invocation, options, error) ||
        !choose_predictor(name, stability, j, k, &predictor, error) ||
        !choose_topics(shown, is_shown, error))
        return FALSE;
    is_shown[FETCH_AHEAD] = cache_size != NULL;
    if (cache_size != NULL && (!size_parse(cache_size, 0, &capacity, NULL) || capacity == 0))
        return fail_usage(error, _("Give --fetch-ahead a size, such as 500M."));

    g_autoptr(Trial) trial =
        trial_new(is_per_process, is_shown[UNIQUE_SUCCESSORS] || is_shown[SUCCESSOR_LISTS]);
    g_autoptr(CacheComparison) comparison =
        cache_size != NULL ? cache_comparison_new(predictor, capacity) : NULL;
    guint chosen = trial_enter(trial, predictor);
    if (is_shown[PREDICTORS])
        trial_enter_range(trial);
    Runners runners = {trial, comparison};
    if (!trace_input_read(&input, invocation->operands[0], on_access, &runners, error))
        return FALSE;
    if (trial->events == 0)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("No file was used, so there is nothing to predict."));
    trial_finish(trial);
    g_autoptr(GVariant) answer = sum_up(&runners, chosen, is_shown);
    if (!invocation_print_json(invocation, answer))
        print_answer(answer, is_shown);
    return TRUE;
}

const Command command_predict = {"predict",
                                 run,
                                 0,
                                 1,
                                 N_("[TRACE]"),
                                 N_("Score guesses at the next file, on a trace or your history"),
                                 "--show all\n"
                                 "build.strace --predictor popularity -j 3 -k 6 --per-process"};
