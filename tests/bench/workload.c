#include "workload.h"

#include <stdlib.h>
#include <string.h>

#define ROOT "/home/user/nas"
#define PATH_BYTES 80
#define PROJECT_FILES 50
#define AREA_PROJECTS 20
#define FILE_BYTES 20000
#define SITTING_COMMANDS 20
#define COMMAND_FILES 10
#define SITTINGS_PER_SHIFT 10
#define SITTINGS_PER_SWEEP 50
#define SHELL_PID 100

/* A path is ROOT/area-A/project-P/NAME. Its depth is 0 for the root and 3 for a file. */
typedef struct {
    guint depth;
    guint project; /* an area's first */
    guint file;
} Spot;

static char *append_number(char *end, const char *label, guint number)
{
    end = g_stpcpy(end, label);
    for (guint unit = 10000; unit > 0; unit /= 10)
        *end++ = (char)('0' + number / unit % 10);
    *end = '\0';
    return end;
}

/* Every other project has a Makefile. The rest must be found by use alone. */
static const char *write_path(char path[PATH_BYTES], Spot spot)
{
    char *end = g_stpcpy(path, ROOT);
    if (spot.depth >= 1)
        end = append_number(end, "/area-", spot.project / AREA_PROJECTS);
    if (spot.depth >= 2)
        end = append_number(end, "/project-", spot.project);
    if (spot.depth == 3 && spot.file == 0 && spot.project % 2 == 0)
        g_stpcpy(end, "/Makefile");
    else if (spot.depth == 3)
        g_stpcpy(append_number(end, "/chapter-", spot.file), ".txt");
    return path;
}

static gboolean parse_path(const Workload *workload, const char *path, Spot *spot)
{
    if (!g_str_has_prefix(path, ROOT))
        return FALSE;
    guint numbers[3] = {0}, depth = 0;
    for (const char *rest = strchr(path + strlen(ROOT), '/'); rest != NULL && depth < 3;
         rest = strchr(rest + 1, '/'))
        numbers[depth++] = strtoul(rest + strcspn(rest, "0123456789"), NULL, 10);
    *spot = (Spot){depth, depth == 1 ? numbers[0] * AREA_PROJECTS : numbers[1], numbers[2]};
    char expected[PATH_BYTES];
    return spot->project < workload->projects && spot->file < PROJECT_FILES &&
           g_str_equal(path, write_path(expected, *spot));
}

static guint count_children(const Workload *workload, Spot spot)
{
    guint counts[] = {(workload->projects + AREA_PROJECTS - 1) / AREA_PROJECTS,
                      MIN(AREA_PROJECTS, workload->projects - spot.project), PROJECT_FILES, 0};
    return counts[spot.depth];
}

static Spot child_of(Spot spot, guint number)
{
    if (spot.depth == 2)
        return (Spot){3, spot.project, number};
    return (Spot){spot.depth + 1, spot.project + number * (spot.depth == 0 ? AREA_PROJECTS : 1)};
}

static CatalogEntry describe(Spot spot, const char *path)
{
    return (CatalogEntry){path, spot.depth == 3 ? FILE_BYTES : 0, .is_folder = spot.depth < 3};
}

static gboolean find(Catalog *catalog, const char *path, CatalogEntry *entry)
{
    Spot spot;
    if (!parse_path((Workload *)catalog, path, &spot))
        return FALSE;
    *entry = describe(spot, path);
    return TRUE;
}

static gboolean list_spot(const Workload *workload, Spot folder, gboolean recursive,
                          CatalogFunc func, gpointer user_data)
{
    char path[PATH_BYTES];
    for (guint i = 0; i < count_children(workload, folder); i++) {
        Spot child = child_of(folder, i);
        CatalogEntry entry = describe(child, write_path(path, child));
        if (!(recursive && entry.is_folder ? list_spot(workload, child, TRUE, func, user_data)
                                           : func(&entry, user_data)))
            return FALSE;
    }
    return TRUE;
}

static void list(Catalog *catalog, const char *folder, gboolean recursive, CatalogFunc func,
                 gpointer user_data)
{
    Spot spot;
    if (parse_path((Workload *)catalog, folder, &spot))
        list_spot((Workload *)catalog, spot, recursive, func, user_data);
}

static const char *root_of(Catalog *catalog, const char *path)
{
    return g_str_has_prefix(path, ROOT) ? ROOT : NULL;
}

Workload *workload_new(guint files, guint32 seed, AccessFunc sink, gpointer user_data)
{
    Workload workload = {
        .catalog = {find, list, root_of},
        .projects = MAX(files / PROJECT_FILES, 1),
        .random = g_rand_new_with_seed(seed),
        .now_us = 10000 * G_TIME_SPAN_DAY,
        .last_pid = SHELL_PID,
        .sink = sink,
        .user_data = user_data,
    };
    return g_memdup2(&workload, sizeof workload);
}

void workload_free(Workload *workload)
{
    g_rand_free(workload->random);
    g_free(workload);
}

static guint pick(Workload *workload, guint count)
{
    return g_rand_int(workload->random) % count;
}

static void emit(Workload *workload, Access access)
{
    access.time_us = workload->now_us += G_TIME_SPAN_MILLISECOND;
    workload->sink(&access, workload->user_data);
}

static void start_command(Workload *workload)
{
    workload->now_us += 30 * G_TIME_SPAN_SECOND;
    emit(workload, (Access){.op = ACCESS_FORK,
                            .pid = SHELL_PID,
                            .program = "sh",
                            .child_pid = ++workload->last_pid});
}

static void end_command(Workload *workload)
{
    emit(workload, (Access){.op = ACCESS_EXIT, .pid = workload->last_pid});
}

/* Lists a folder and reads all below it, or reads a file. */
static void visit(Workload *workload, Spot spot, const char *program)
{
    char path[PATH_BYTES];
    guint children = count_children(workload, spot);
    workload->references += spot.depth == 3;
    emit(workload, (Access){.op = spot.depth == 3 ? ACCESS_USE : ACCESS_READDIR,
                            .pid = workload->last_pid,
                            .size = children,
                            .program = program,
                            .path = write_path(path, spot)});
    for (guint i = 0; i < children; i++)
        visit(workload, child_of(spot, i), program);
}

void workload_use_all(Workload *workload)
{
    for (guint project = 0; project < workload->projects; project++) {
        workload->now_us += G_TIME_SPAN_HOUR;
        start_command(workload);
        for (guint file = 0; file < PROJECT_FILES; file++)
            visit(workload, (Spot){3, project, file}, "editor");
        end_command(workload);
    }
}

/* Some files of a project are used much more than others. */
static void sit(Workload *workload, guint project)
{
    workload->now_us += pick(workload, 4) == 0 ? 12 * G_TIME_SPAN_HOUR : G_TIME_SPAN_HOUR;
    for (guint command = 0; command < SITTING_COMMANDS; command++) {
        start_command(workload);
        for (guint i = 0; i < COMMAND_FILES; i++)
            visit(workload, (Spot){3, project, pick(workload, 1 + pick(workload, PROJECT_FILES))},
                  "editor");
        end_command(workload);
    }
}

void workload_run(Workload *workload, guint64 references)
{
    while (workload->references < references) {
        guint *project = &workload->current[pick(workload, WORKLOAD_CURRENT_PROJECTS)];
        if (*project == 0 || pick(workload, SITTINGS_PER_SHIFT) == 0)
            *project = pick(workload, workload->projects);
        sit(workload, *project);
        if (pick(workload, SITTINGS_PER_SWEEP) == 0) {
            guint area = pick(workload, count_children(workload, (Spot){0}));
            start_command(workload);
            visit(workload, child_of((Spot){0}, area), "unlisted-backup");
            end_command(workload);
        }
    }
}
