/* Runs the seeds, some at a time, and reports in TAP. docs/contributing.md explains the test. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "machine/coverage.h"
#include "machine/files.h"
#include "machine/shared.h"
#include "run.h"

#define USUAL_STEPS 100000
#define REPLAYED_SEEDS 16
#define MOST_FAILURES 10
#define KEPT_MEMORY (64 << 20)

static const GDebugKey hazard_names[] = {
    {"source", HAS_SOURCE_FAULTS}, {"disk", HAS_DISK_FAULTS},      {"kills", HAS_KILLS},
    {"cuts", HAS_POWER_CUTS},      {"other-side", HAS_OTHER_SIDE}, {"damage", HAS_DAMAGE},
};

typedef struct {
    RunOptions first; /* its scratch folder holds those of all runs */
    char *hazards;
    gint64 count;
} Seeds;

typedef struct {
    guint64 fingerprint;
    pid_t process;
} Outcome;

static void start_run(const Seeds *seeds, gint64 index, Outcome *outcome)
{
    fflush(stdout);
    pid_t child = fork();
    g_assert_no_errno(child);
    if (child > 0) {
        outcome->process = child;
        return;
    }
    RunOptions options = seeds->first;
    options.seed += index;
    options.scratch = g_strdup_printf("%s/%08d", seeds->first.scratch, getpid());
    outcome->fingerprint = run_seed(&options);
    world = NULL;
    files_remove_below(options.scratch);
    _exit(EXIT_SUCCESS);
}

static gboolean await_run(const Seeds *seeds, Outcome *outcomes)
{
    int status = 0;
    pid_t child = wait(&status);
    guint64 index = 0;
    while (outcomes[index].process != child)
        index++;
    outcomes[index].process = 0;
    if (status != 0)
        printf("# Seed %" G_GUINT64_FORMAT " fails. To see its steps: ./dev simulate %d "
               "%" G_GUINT64_FORMAT "%s%s --steps\n",
               seeds->first.seed + index, RUN_STEPS, seeds->first.seed + index,
               seeds->hazards != NULL ? " --only " : "", seeds->hazards ?: "");
    return status == 0;
}

/* Returns NULL after a failure. */
static const Outcome *run_seeds(const Seeds *seeds)
{
    Outcome *outcomes = shared_new(seeds->count * sizeof *outcomes);
    guint most_running = seeds->first.trace_level == TRACE_NOTHING ? g_get_num_processors() : 1;
    guint running = 0;
    int failures = 0;
    for (gint64 next = 0; running > 0 || (next < seeds->count && failures < MOST_FAILURES);) {
        if (running < most_running && next < seeds->count && failures < MOST_FAILURES) {
            start_run(seeds, next, &outcomes[next]);
            next++;
            running++;
        } else {
            failures += !await_run(seeds, outcomes);
            running--;
        }
    }
    return failures == 0 ? outcomes : NULL;
}

static gboolean replays_exactly(Seeds seeds, const Outcome *outcomes)
{
    seeds.count = MIN(seeds.count, REPLAYED_SEEDS);
    seeds.first.trace_level = TRACE_NOTHING;
    const Outcome *replays = run_seeds(&seeds);
    for (gint64 i = 0; replays != NULL && i < seeds.count; i++) {
        if (replays[i].fingerprint != outcomes[i].fingerprint)
            return FALSE;
    }
    return replays != NULL;
}

static gboolean report(gboolean is_ok, const char *claim)
{
    printf("%s - %s\n", is_ok ? "ok" : "not ok", claim);
    return is_ok;
}

static gboolean run_tests(const Seeds *seeds)
{
    /* A short run, or one with few hazards, cannot meet everything. */
    gboolean is_broad = seeds->count * RUN_STEPS >= USUAL_STEPS && seeds->hazards == NULL;
    printf("1..%d\n", is_broad ? 3 : 2);
    const Outcome *outcomes = run_seeds(seeds);
    g_autofree char *claim = g_strdup_printf("the promises hold for %" G_GINT64_FORMAT " steps",
                                             seeds->count * RUN_STEPS);
    gboolean is_ok = report(outcomes != NULL, claim);
    if (is_broad)
        is_ok &= report(coverage_report(), "every fault and phase is met");
    return report(outcomes != NULL && replays_exactly(*seeds, outcomes), "a replay is exact") &&
           is_ok;
}

static gboolean parse_number(const char *text, guint64 *number, GError **error)
{
    return g_ascii_string_to_unsigned(text, 10, 1, G_MAXINT64, number, error);
}

static gboolean parse_arguments(int argc, char **argv, Seeds *seeds, GError **error)
{
    gboolean shows_steps = FALSE;
    gboolean shows_calls = FALSE;
    const GOptionEntry entries[] = {
        {"steps", 0, 0, G_OPTION_ARG_NONE, &shows_steps, "Print each step"},
        {"calls", 0, 0, G_OPTION_ARG_NONE, &shows_calls, "Print the system calls too"},
        {"only", 0, 0, G_OPTION_ARG_STRING, &seeds->hazards,
         "Allow only some of source,disk,kills,cuts,other-side,damage", "HAZARDS"},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("[STEPS [SEED]]");
    g_option_context_add_main_entries(context, entries, NULL);
    guint64 steps = USUAL_STEPS;
    seeds->first.seed = 1;
    if (!g_option_context_parse(context, &argc, &argv, error) ||
        (argc > 1 && !parse_number(argv[1], &steps, error)) ||
        (argc > 2 && !parse_number(argv[2], &seeds->first.seed, error)))
        return FALSE;
    seeds->count = (gint64)((steps + RUN_STEPS - 1) / RUN_STEPS);
    seeds->first.trace_level = shows_calls   ? TRACE_CALLS
                               : shows_steps ? TRACE_STEPS
                                             : TRACE_NOTHING;
    seeds->first.allowed_hazards =
        g_parse_debug_string(seeds->hazards ?: "all", hazard_names, G_N_ELEMENTS(hazard_names));
    return TRUE;
}

int main(int argc, char **argv)
{
    Seeds seeds = {0};
    g_autoptr(GError) error = NULL;
    if (!parse_arguments(argc, argv, &seeds, &error)) {
        g_printerr("%s\n", error->message);
        return 2;
    }
    /* Or each large buffer would be mapped afresh. */
    mallopt(M_MMAP_THRESHOLD, KEPT_MEMORY / 4);
    mallopt(M_TRIM_THRESHOLD, KEPT_MEMORY);
    char scratch[] = "/dev/shm/hoarder-simulation-XXXXXX";
    g_assert_nonnull(g_mkdtemp(scratch));
    seeds.first.scratch = scratch;
    coverage_create();
    gboolean is_ok = run_tests(&seeds);
    files_remove_below(scratch);
    rmdir(scratch);
    g_free(seeds.hazards);
    return is_ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
