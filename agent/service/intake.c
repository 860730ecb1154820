#include "service/intake.h"

#include "base/routine.h"
#include "base/task-group.h"
#include "hoard/index/misses.h"
#include "hoard/pull/fetch.h"

/* Paths that wait for one kind of work. */
typedef struct {
    GHashTable *paths; /* → the Unix time of the first access */
    GMutex turn;       /* held while the work is done */
    Routine *routine;
} Backlog;

struct Intake {
    Agent *agent;
    GMutex lock;
    Backlog missed;
    Backlog streamed;
};

static GHashTable *paths_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static GHashTable *take_paths(Intake *intake, Backlog *backlog)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&intake->lock);
    GHashTable *paths = backlog->paths;
    backlog->paths = paths_new();
    return paths;
}

static void record_miss(gpointer path, gpointer time, gpointer hoard)
{
    const char *below = NULL;
    Location *location = location_by_source_path(hoard, path, &below);
    if (location != NULL)
        misses_add(location, path, (gint64)GPOINTER_TO_SIZE(time), MISS_AUTOMATIC);
}

void intake_record_misses(Intake *intake)
{
    Hoard *hoard = intake->agent->hoard;
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&intake->missed.turn);
    g_autoptr(GHashTable) paths = take_paths(intake, &intake->missed);
    if (g_hash_table_size(paths) == 0)
        return;
    hoard_begin(hoard);
    g_hash_table_foreach(paths, record_miss, hoard);
    hoard_commit_durably(hoard, NULL);
    hoard_ask_for_fill(hoard);
}

static void keep_file(TaskGroup *group, gpointer path, gpointer hoard)
{
    Node node;
    hoard_begin(hoard);
    g_autoptr(Location) location = location_load_node(hoard, path, &node);
    if (location != NULL)
        location_ref(location);
    if (hoard_commit(hoard, 0) == 0 && location != NULL)
        fetch_file(location, node.id, FETCH_IF_ROOM, NULL);
}

void intake_keep_files(Intake *intake)
{
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&intake->streamed.turn);
    g_autoptr(GHashTable) paths = take_paths(intake, &intake->streamed);
    g_autoptr(GList) list = g_hash_table_get_keys(paths);
    TaskGroup *group = task_group_new(FETCH_THREADS, keep_file, intake->agent->hoard);
    for (const GList *path = list; path != NULL; path = path->next)
        task_group_add(group, path->data);
    task_group_finish(group);
}

void intake_note(Intake *intake, const Access *access)
{
    if (!(access->flags & (ACCESS_FLAG_MISSED | ACCESS_FLAG_STREAMED)))
        return;
    Backlog *backlog = (access->flags & ACCESS_FLAG_MISSED) ? &intake->missed : &intake->streamed;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&intake->lock);
    if (!g_hash_table_contains(backlog->paths, access->path))
        g_hash_table_insert(backlog->paths, g_strdup(access->path),
                            GSIZE_TO_POINTER(access->time_us / G_TIME_SPAN_SECOND));
    routine_run_within(backlog->routine, 0);
}

static void backlog_init(Backlog *backlog, const char *name, void (*work)(Intake *), Intake *intake)
{
    backlog->paths = paths_new();
    backlog->routine = routine_new(name, (RoutineFunc)work, intake);
    g_mutex_init(&backlog->turn);
}

static void backlog_clear(Backlog *backlog)
{
    routine_free(backlog->routine);
    g_hash_table_unref(backlog->paths);
    g_mutex_clear(&backlog->turn);
}

Intake *intake_new(Agent *agent)
{
    Intake *intake = g_new0(Intake, 1);
    intake->agent = agent;
    g_mutex_init(&intake->lock);
    backlog_init(&intake->missed, "misses", intake_record_misses, intake);
    backlog_init(&intake->streamed, "keeping", intake_keep_files, intake);
    return intake;
}

void intake_stop(Intake *intake)
{
    routine_stop(intake->missed.routine);
    routine_stop(intake->streamed.routine);
}

void intake_free(Intake *intake)
{
    backlog_clear(&intake->missed);
    backlog_clear(&intake->streamed);
    g_mutex_clear(&intake->lock);
    g_free(intake);
}
