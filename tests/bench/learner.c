/*
 * bench-learner replay REFERENCES   prints references for each second of CPU time
 * bench-learner plan FILES          prints seconds to cluster and plan, and bytes for each used
 * file
 */
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "learn/filter/filter.h"
#include "learn/planner/planner.h"
#include "workload.h"

#define SEED 1
#define REPLAY_FILES 20000
#define RECENT_REFERENCES 100000
#define BUDGET_BYTES_PER_FILE 2000

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Not the heap's size, which counts the untouched room at the end of each array. */
static gsize resident_bytes(void)
{
    malloc_trim(0);
    g_autofree char *status = NULL;
    if (!g_file_get_contents("/proc/self/status", &status, NULL, NULL))
        g_error("Cannot read /proc/self/status");
    return strtoul(strstr(status, "RssAnon:") + strlen("RssAnon:"), NULL, 10) * 1024;
}

static void learn(const Access *access, gpointer model)
{
    model_learn(model, access);
}

static void submit(const Access *access, gpointer filter)
{
    filter_submit(filter, access);
}

static void replay(guint64 references)
{
    g_autoptr(Model) model = model_new(&learn_defaults);
    g_autoptr(Filter) filter = filter_new(learn, model);
    g_autoptr(Workload) workload = workload_new(REPLAY_FILES, SEED, submit, filter);
    double start = cpu_seconds();
    workload_run(workload, references);
    filter_flush(filter);
    g_print("%.0f\n", (double)workload->references / (cpu_seconds() - start));
}

static void plan(guint files)
{
    g_autoptr(Model) model = model_new(&learn_defaults);
    g_autoptr(Filter) filter = filter_new(learn, model);
    g_autoptr(Workload) workload = workload_new(files, SEED, submit, filter);
    gsize before = resident_bytes();
    workload_use_all(workload);
    workload_run(workload, workload->references + RECENT_REFERENCES);
    filter_flush(filter);
    gsize bytes = resident_bytes() - before;

    PlanRequest request = {&workload->catalog, workload->now_us,
                           (guint64)files * BUDGET_BYTES_PER_FILE};
    double start = cpu_seconds();
    g_autoptr(Plan) made = planner_plan(model, &request);
    double seconds = cpu_seconds() - start;
    g_assert(made->projects->len > 0);
    g_print("%.4f %.0f\n", seconds, (double)bytes / model->rows->len);
}

int main(int argc, char **argv)
{
    guint64 count = 0;
    gboolean has_count =
        argc == 3 && g_ascii_string_to_unsigned(argv[2], 10, 1, G_MAXINT, &count, NULL);
    if (has_count && g_str_equal(argv[1], "replay")) {
        replay(count);
    } else if (has_count && g_str_equal(argv[1], "plan")) {
        plan((guint)count);
    } else {
        g_printerr("Usage: bench-learner replay REFERENCES | plan FILES\n");
        return 2;
    }
    return 0;
}
