#include "lab/energy/miss-log.h"

#include "learn/model/successors.h"

/* After a longer pause the machine is taken to have slept, and a last use lasts a while. */
#define LONGEST_PAUSE (5 * G_TIME_SPAN_MINUTE)
#define LAST_USE (20 * G_TIME_SPAN_SECOND)

typedef struct {
    gint64 time_us;
    guint64 bytes;
} Miss;

typedef struct {
    gboolean is_unlisted; /* the trace has not said that it exists */
    gint64 kept_in;       /* the last period in which it was missed or made, or -1 */
} File;

struct MissLog {
    Simulation *simulation;
    gint64 period_us;
    gint64 first_period; /* -1 until there is an access */
    GHashTable *files;
    GArray *misses;
    gint64 last_use_us;
    GTimeSpan active_us;
};

static File *find_file(MissLog *log, const char *path)
{
    File *file = g_hash_table_lookup(log->files, path);
    if (file == NULL) {
        file = g_memdup2(&(File){TRUE, -1}, sizeof *file);
        g_hash_table_insert(log->files, g_strdup(path), file);
    }
    return file;
}

static void on_miss(Policy policy, const Access *access, guint64 size, gpointer data)
{
    MissLog *log = data;
    File *file = find_file(log, access->path);
    gint64 period = access->time_us / log->period_us;
    if (file->kept_in == period)
        return;
    file->kept_in = period;
    Miss miss = {access->time_us, size};
    g_array_append_val(log->misses, miss);
}

MissLog *miss_log_new(const SimulationOptions *options)
{
    MissLog *log = g_new0(MissLog, 1);
    SimulationOptions own = *options;
    own.warm_up_us = 0;
    own.on_miss = on_miss;
    own.user_data = log;
    log->simulation = simulation_new(&own);
    log->period_us = options->period_us;
    log->first_period = -1;
    log->files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    log->misses = g_array_new(FALSE, FALSE, sizeof(Miss));
    return log;
}

void miss_log_free(MissLog *log)
{
    simulation_free(log->simulation);
    g_hash_table_unref(log->files);
    g_array_unref(log->misses);
    g_free(log);
}

static void count_time(MissLog *log, gint64 time_us)
{
    GTimeSpan pause = time_us - log->last_use_us;
    log->active_us += log->active_us > 0 && pause <= LONGEST_PAUSE ? pause : LAST_USE;
    log->last_use_us = time_us;
}

/* The simulation knows only of misses on files that existed when a scored period began. */
void miss_log_add(const Access *access, gpointer user_data)
{
    MissLog *log = user_data;
    gint64 period = access->time_us / log->period_us;
    if (log->first_period < 0)
        log->first_period = period;
    simulation_add(access, log->simulation);
    gboolean is_use = successors_count_access(access);
    if (is_use)
        count_time(log, access->time_us);
    if (access->op == ACCESS_CREATE || access->op == ACCESS_RENAME)
        *find_file(log, access->target != NULL ? access->target : access->path) =
            (File){FALSE, period};
    if (!is_use && access->op != ACCESS_EXISTS)
        return;
    File *file = find_file(log, access->path);
    if (is_use && (file->is_unlisted || period == log->first_period))
        on_miss(POLICY_COUNT, access, MAX(access->size, 0), log);
    file->is_unlisted = FALSE;
}

static int compare_times(gconstpointer first, gconstpointer second)
{
    const Miss *a = first;
    const Miss *b = second;
    return (a->time_us > b->time_us) - (a->time_us < b->time_us);
}

void miss_log_finish(MissLog *log)
{
    simulation_finish(log->simulation);
    g_array_sort(log->misses, compare_times);
}

GTimeSpan miss_log_active_us(const MissLog *log)
{
    return log->active_us;
}

Disk miss_log_replay(const MissLog *log, GTimeSpan threshold_us)
{
    Disk disk = {threshold_us};
    for (guint i = 0; i < log->misses->len; i++) {
        const Miss *miss = &g_array_index(log->misses, Miss, i);
        disk_add_miss(&disk, miss->time_us, miss->bytes);
    }
    return disk;
}
