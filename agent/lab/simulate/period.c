#include "lab/simulate/period.h"

/* "Recent held" is about the files of this many days, if they fill at most half the budget. */
#define RECENT_US (3 * G_TIME_SPAN_DAY)

#define PATH_CHUNK_BYTES 65536

/* A file as it was at the start. */
typedef struct {
    const char *path;
    guint64 size;
    gint64 needed_us; /* when it was first needed */
    gboolean is_needed;
    gboolean was_used;
    gboolean is_recent;
    gboolean is_held; /* by the policy that is being scored */
} PeriodFile;

typedef struct {
    gint64 time_us;
    const PeriodFile *period_file;
    AccessOp op;
    int pid;
} Reference;

struct Period {
    const SimulationOptions *options;
    gint64 start_us;
    guint64 budget;
    GStringChunk *paths;
    PeriodFile *period_files; /* in path order */
    guint count;
    guint needs;
    gboolean counts_recent;
    GPtrArray *rankings[POLICY_COUNT]; /* each holds every PeriodFile once */
    GArray *references;                /* kept only for on_miss */
};

Period *period_new(const SimulationOptions *options, const Situation *situation)
{
    const GPtrArray *files = tree_list(situation->tree);
    Period *period = g_new(Period, 1);
    *period = (Period){
        .options = options,
        .start_us = situation->now_us,
        .budget = situation->budget,
        .paths = g_string_chunk_new(PATH_CHUNK_BYTES),
        .period_files = g_new0(PeriodFile, files->len + 1),
        .count = files->len,
        .references = g_array_new(FALSE, FALSE, sizeof(Reference)),
    };
    guint64 recent_bytes = 0;
    for (guint i = 0; i < files->len; i++) {
        const TreeFile *file = files->pdata[i];
        period->period_files[i] = (PeriodFile){
            .path = g_string_chunk_insert(period->paths, file->path),
            .size = file->size,
            .was_used = file->order != 0,
            .is_recent = file->order != 0 && file->last_us >= period->start_us - RECENT_US,
        };
        recent_bytes += period->period_files[i].is_recent ? file->size : 0;
    }
    period->counts_recent = recent_bytes <= period->budget / 2;
    return period;
}

void period_free(Period *period)
{
    for (Policy policy = 0; policy < POLICY_COUNT; policy++)
        g_clear_pointer(&period->rankings[policy], g_ptr_array_unref);
    g_array_unref(period->references);
    g_string_chunk_free(period->paths);
    g_free(period->period_files);
    g_free(period);
}

void period_set_ranking(Period *period, Policy policy, const GPtrArray *files)
{
    GPtrArray *ranking = period->rankings[policy] = g_ptr_array_sized_new(period->count);
    g_autofree guint8 *is_ranked = g_new0(guint8, period->count + 1);
    for (guint i = 0; i < files->len + period->count; i++) {
        guint place = i < files->len ? ((TreeFile *)files->pdata[i])->place - 1 : i - files->len;
        if (!is_ranked[place])
            g_ptr_array_add(ranking, &period->period_files[place]);
        is_ranked[place] = TRUE;
    }
}

void period_note(Period *period, const Access *access, const TreeFile *file)
{
    if (file->place == 0 || access->op == ACCESS_CREATE)
        return;
    PeriodFile *period_file = &period->period_files[file->place - 1];
    if (!period_file->is_needed) {
        period_file->is_needed = TRUE;
        period_file->needed_us = access->time_us;
        period->needs++;
    }
    if (period->options->on_miss != NULL) {
        Reference reference = {access->time_us, period_file, access->op, access->pid};
        g_array_append_val(period->references, reference);
    }
}

gboolean period_needs_anything(const Period *period)
{
    return period->needs > 0;
}

static int oracle_class(const PeriodFile *period_file)
{
    if (period_file->is_needed)
        return period_file->was_used ? 0 : 1;
    return period_file->is_recent ? 2 : 3;
}

static int compare_as_oracle(gconstpointer first, gconstpointer second)
{
    const PeriodFile *a = *(PeriodFile *const *)first, *b = *(PeriodFile *const *)second;
    if (oracle_class(a) != oracle_class(b))
        return oracle_class(a) - oracle_class(b);
    return a->is_needed ? (a->size > b->size) - (a->size < b->size) : 0;
}

static GPtrArray *rank_with_hindsight(Period *period)
{
    GPtrArray *ranking = g_ptr_array_sized_new(period->count);
    for (guint i = 0; i < period->count; i++)
        g_ptr_array_add(ranking, &period->period_files[i]);
    g_ptr_array_sort(ranking, compare_as_oracle);
    return ranking;
}

static void count_need(PeriodScore *score, const PeriodFile *period_file, guint64 through)
{
    score->covering = through;
    score->hits += period_file->is_held;
    if (period_file->was_used) {
        score->working_set += period_file->size;
        score->miss_free = through;
    }
    gint64 after_us = period_file->needed_us - score->start_us;
    if (!period_file->is_held && (score->first_miss_us < 0 || after_us < score->first_miss_us))
        score->first_miss_us = after_us;
}

static void report_ranking(const Period *period, Policy policy)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_sized_new(period->count);
    for (guint i = 0; i < period->count; i++)
        g_ptr_array_add(paths, (gpointer)((PeriodFile *)period->rankings[policy]->pdata[i])->path);
    period->options->on_ranking(policy, period->start_us, paths, period->options->user_data);
}

static void report_misses(const Period *period, Policy policy)
{
    for (guint i = 0; i < period->references->len; i++) {
        const Reference *reference = &g_array_index(period->references, Reference, i);
        const PeriodFile *period_file = reference->period_file;
        Access access = {.time_us = reference->time_us,
                         .op = reference->op,
                         .pid = reference->pid,
                         .size = (gint64)period_file->size,
                         .path = period_file->path};
        if (!period_file->is_held)
            period->options->on_miss(policy, &access, period_file->size,
                                     period->options->user_data);
    }
}

PeriodScore period_score(Period *period, Policy policy)
{
    if (policy == POLICY_OPTIMAL)
        period->rankings[policy] = rank_with_hindsight(period);
    PeriodScore score = {.start_us = period->start_us,
                         .budget = period->budget,
                         .needs = period->needs,
                         .first_miss_us = -1};
    guint64 through = 0;
    for (guint i = 0; i < period->count; i++) {
        PeriodFile *period_file = period->rankings[policy]->pdata[i];
        through += period_file->size;
        period_file->is_held = through <= period->budget;
        if (period_file->is_needed)
            count_need(&score, period_file, through);
        if (period_file->is_recent && period->counts_recent) {
            score.recent++;
            score.recent_held += period_file->is_held;
        }
    }
    if (period->options->on_ranking != NULL)
        report_ranking(period, policy);
    report_misses(period, policy);
    return score;
}
