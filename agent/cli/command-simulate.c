#include "config.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "base/size.h"
#include "cli/commands.h"
#include "cli/duration.h"
#include "cli/rankings-file.h"
#include "cli/simulation-results.h"
#include "cli/trace-input.h"
#include "lab/simulate/sweep.h"

#define POLICY_NAMES "lru, frequency, fbr, coda, spy, seer, optimal, hoarder, all"

/* A share is read as so many parts of this. */
#define SHARE_SCALE 1000000000

typedef struct {
    TraceInput input;
    char *period;
    char *warm_up;
    char *budget;
    char *rankings;
    GStrv policies;
    GStrv pins;
    GStrv axes;

    SimulationOptions options;
    Policy main_policy;
    guint asked; /* POLICY_BITs; LRU runs in any case */
    RankingsFile *rankings_file;
} Request;

static void request_clear(Request *request)
{
    trace_input_clear(&request->input);
    g_free(request->period);
    g_free(request->warm_up);
    g_free(request->budget);
    g_free(request->rankings);
    g_strfreev(request->policies);
    g_strfreev(request->pins);
    g_strfreev(request->axes);
    g_clear_pointer(&request->rankings_file, rankings_file_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Request, request_clear)

static gboolean read_policies(Request *request, GError **error)
{
    g_autofree char *list =
        request->policies != NULL ? g_strjoinv(",", request->policies) : g_strdup("hoarder");
    g_auto(GStrv) names = g_strsplit(list, ",", -1);
    for (char **name = names; *name != NULL; name++) {
        Policy policy = POLICY_HOARDER;
        gboolean is_all = g_ascii_strcasecmp(g_strstrip(*name), "all") == 0;
        if (!is_all && !policy_from_name(*name, &policy)) {
            request->asked = 0;
            break;
        }
        if (request->asked == 0)
            request->main_policy = policy;
        request->asked |= is_all ? POLICIES_ALL : POLICY_BIT(policy);
    }
    request->options.policies = request->asked | POLICY_BIT(POLICY_LRU);
    return request->asked != 0 ||
           fail_usage(error, _("The policy must be one of %s."), POLICY_NAMES);
}

static gboolean read_budget(Request *request, GError **error)
{
    guint64 bytes = 0;
    g_autoptr(GError) cause = NULL;
    if (!size_parse(request->budget, SHARE_SCALE, &bytes, &cause))
        return fail_usage(error, "%s", cause->message);
    if (strchr(request->budget, '%') != NULL)
        request->options.budget_share = (double)bytes / SHARE_SCALE;
    else
        request->options.budget = bytes;
    return bytes > 0 || fail_usage(error, _("The budget must be more than 0."));
}

static gboolean read_options(Request *request, GError **error)
{
    SimulationOptions *options = &request->options;
    if (request->period != NULL && !duration_parse(request->period, &options->period_us, error))
        return FALSE;
    if (options->period_us < G_TIME_SPAN_MINUTE)
        return fail_usage(error, _("A period must last at least a minute."));
    if (request->warm_up != NULL && !duration_parse(request->warm_up, &options->warm_up_us, error))
        return FALSE;
    if (request->pins != NULL) {
        g_auto(GStrv) words = request->pins;
        if ((request->pins = arguments_to_paths(words, error)) == NULL)
            return FALSE;
        options->pins = (const char *const *)request->pins;
    }
    return (request->budget == NULL || read_budget(request, error)) &&
           read_policies(request, error);
}

static void keep_ranking(Policy policy, gint64 start_us, GPtrArray *paths, gpointer user_data)
{
    const Request *request = user_data;
    if (policy == request->main_policy)
        rankings_file_add(request->rankings_file, start_us, paths);
}

static gboolean open_rankings(Request *request, guint points, const char *trace, GError **error)
{
    if (request->asked != POLICY_BIT(request->main_policy) || points > 1)
        return fail_usage(error, _("--rankings takes one policy, with one set of parameters."));
    request->options.on_ranking = keep_ranking;
    request->options.user_data = request;
    request->rankings_file = rankings_file_new(request->rankings, trace, error);
    return request->rankings_file != NULL;
}

static void add_to_all(const Access *access, gpointer user_data)
{
    const GPtrArray *simulations = user_data;
    for (guint i = 0; i < simulations->len; i++)
        simulation_add(access, simulations->pdata[i]);
}

static gboolean fail_too_short(const Request *request, GError **error)
{
    const TraceSummary *summary = &request->input.summary;
    g_autofree char *length = duration_describe(summary->last_us - summary->first_us);
    g_autofree char *warm_up = duration_describe(request->options.warm_up_us);
    return fail(error, HOARDER_ERROR_INVALID,
                _("There is no period to score: the history covers %s, and the first %s only "
                  "train the policies. Try a shorter --warm-up and --period."),
                length, warm_up);
}

static gboolean simulate(Invocation *invocation, Request *request, const GArray *points,
                         GError **error)
{
    g_autoptr(GPtrArray) simulations =
        g_ptr_array_new_with_free_func((GDestroyNotify)simulation_free);
    for (guint i = 0; i < points->len; i++) {
        request->options.params = &g_array_index(points, SweepPoint, i).params;
        g_ptr_array_add(simulations, simulation_new(&request->options));
    }
    if (!trace_input_read(&request->input, invocation->operands[0], add_to_all, simulations, error))
        return FALSE;
    for (guint i = 0; i < points->len; i++)
        simulation_finish(simulations->pdata[i]);
    if (simulation_scores(simulations->pdata[0], POLICY_LRU)->len == 0)
        return fail_too_short(request, error);
    if (request->rankings_file != NULL && !rankings_file_commit(request->rankings_file, error))
        return FALSE;

    Results results = {&request->options, request->main_policy, points, simulations};
    g_autoptr(GVariant) answer = results_describe(&results);
    if (!invocation_print_json(invocation, answer))
        results_print(&results);
    return TRUE;
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_auto(Request) request = {.options = simulation_defaults};
    const GOptionEntry entries[] = {
        {"period", 0, 0, G_OPTION_ARG_STRING, &request.period,
         N_("How long each disconnection lasts: 1d, or 7d if not given"), N_("TIME")},
        {"policy", 0, 0, G_OPTION_ARG_STRING_ARRAY, &request.policies,
         N_("lru, frequency, fbr, coda, spy, seer, optimal, hoarder (the default) or all"),
         N_("NAME,…")},
        {"budget", 0, 0, G_OPTION_ARG_STRING, &request.budget,
         /* xgettext:no-c-format */
         N_("A size, or a share of all files: 10% if not given"), N_("SIZE")},
        {"warm-up", 0, 0, G_OPTION_ARG_STRING, &request.warm_up,
         N_("How long the policies learn before they are scored: 28d if not given"), N_("TIME")},
        {"pin", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request.pins,
         N_("Pin this for hoarder, and put it in coda's profile"), N_("PATH")},
        {"sweep", 0, 0, G_OPTION_ARG_STRING_ARRAY, &request.axes,
         N_("Try these values of a parameter of seer and hoarder"), N_("NAME=VALUE,…")},
        {"rankings", 0, 0, G_OPTION_ARG_FILENAME, &request.rankings,
         N_("Write each period's ranking to this file"), N_("FILE")},
        TRACE_INPUT_OPTIONS(&request.input),
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, entries, error) || !read_options(&request, error))
        return FALSE;
    g_autoptr(GArray) points = sweep_new((const char *const *)request.axes, error);
    if (points == NULL)
        return FALSE;
    if (request.rankings != NULL &&
        !open_rankings(&request, points->len, invocation->operands[0], error))
        return FALSE;
    return simulate(invocation, &request, points, error);
}

const Command command_simulate = {
    "simulate",
    run,
    0,
    1,
    N_("[TRACE]"),
    N_("Compare hoarding policies on a trace, or on your own history"),
    "--period 1d\n"
    "work.tsv --policy all\n"
    "work.tsv --policy seer --sweep near=4,6,8 --sweep far=2,3",
};
