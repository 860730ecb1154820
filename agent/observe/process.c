#include "observe/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/fd.h"
#include "observe/helper-link.h"

/* Pids are given out in turn, so a table by their low bits holds the latest, ended ones too. */
#define SLOTS 4096
#define GENERATIONS 16
#define WATCHED_FOR_EXIT 16

/* Short, since an exec changes the name unseen. */
#define FRESH_US (10 * G_TIME_SPAN_MILLISECOND)

/* Without process events, after this long the pid may be that of a new process. */
#define REMEMBERED_US (10 * G_TIME_SPAN_SECOND)

typedef enum {
    OWNER_UNKNOWN,
    OWNER_USER,
    OWNER_OTHER,
} Owner;

typedef struct {
    int pid;
    int leader; /* differs from `pid` for a thread */
    int parent; /* 0 if unknown */
    guint8 owner;
    guint8 is_announced;
    guint8 is_agents;
    guint64 birth; /* by Processes.clock; 0 if the fork was not seen */
    gint64 checked_us;
    const char *program; /* interned; NULL if the process ended before we looked */
} Process;

typedef struct {
    int pid;
    guint64 moment;
} Exit;

struct Processes {
    AccessFunc sink;
    gpointer user_data;
    int events;
    int own_pid;
    guint own_uid;

    GMutex lock;
    guint64 clock; /* counts process events */
    GArray *exits; /* not yet reported, in order */
    int watched[WATCHED_FOR_EXIT];
    guint next_watched;
    Process slots[SLOTS];
};

Processes *processes_new(int events, AccessFunc sink, gpointer user_data)
{
    Processes *processes = g_new0(Processes, 1);
    processes->sink = sink;
    processes->user_data = user_data;
    processes->events = events;
    processes->own_pid = getpid();
    processes->own_uid = getuid();
    processes->exits = g_array_new(FALSE, FALSE, sizeof(Exit));
    g_mutex_init(&processes->lock);
    return processes;
}

void processes_free(Processes *processes)
{
    fd_clear(&processes->events);
    g_array_unref(processes->exits);
    g_mutex_clear(&processes->lock);
    g_free(processes);
}

static Process *find(Processes *processes, int pid)
{
    Process *process = &processes->slots[(guint)pid % SLOTS];
    return process->pid == pid ? process : NULL;
}

static Process *start(Processes *processes, int pid)
{
    Process *process = &processes->slots[(guint)pid % SLOTS];
    *process = (Process){.pid = pid, .leader = pid};
    return process;
}

static Owner owner_of(const Processes *processes, guint uid)
{
    return uid == processes->own_uid ? OWNER_USER : OWNER_OTHER;
}

static void note_event(Processes *processes, const ProcessEvent *event)
{
    processes->clock++;
    Process *process = find(processes, event->pid);
    if (event->kind == PROCESS_FORKED) {
        const Process *parent = find(processes, event->parent);
        Owner inherited = parent != NULL ? parent->owner : OWNER_UNKNOWN;
        process = start(processes, event->pid);
        process->parent = event->parent;
        process->owner = inherited;
        process->birth = processes->clock;
    } else if (event->kind == PROCESS_CHANGED_USER) {
        process = process != NULL ? process : start(processes, event->pid);
        process->owner = owner_of(processes, event->uid);
    } else if (process != NULL) {
        g_array_append_vals(processes->exits, &(Exit){event->pid, processes->clock}, 1);
    }
}

static void read_events(Processes *processes)
{
    ProcessEvent event;
    for (guint count = 0; processes->events >= 0 && count < 2 * SLOTS &&
                          helper_read_event(processes->events, &event);
         count++)
        note_event(processes, &event);
}

static int read_field(const char *status, const char *label)
{
    const char *line = strstr(status, label);
    return line != NULL ? (int)strtoul(line + strlen(label), NULL, 10) : 0;
}

/* What was known stays if the process has ended. Unlike `stat`, `status` waits for no exec. */
static void refresh(const Processes *processes, Process *process)
{
    char path[32], status[512];
    g_snprintf(path, sizeof path, "/proc/%d/status", process->pid);
    auto_fd file = open(path, O_RDONLY | O_CLOEXEC);
    gssize length = file < 0 ? 0 : read(file, status, sizeof status - 1);
    if (length <= 0) {
        if (kill(process->pid, 0) != 0 && errno == EPERM) /* hidden by hidepid */
            process->owner = OWNER_OTHER;
        return;
    }
    status[length] = '\0';
    int leader = read_field(status, "\nTgid:");
    if (leader == 0) /* it ended just now */
        return;
    process->leader = leader;
    process->owner = owner_of(processes, (guint)read_field(status, "\nUid:"));
    if (process->parent == 0)
        process->parent = read_field(status, "\nPPid:");
    status[strcspn(status, "\n")] = '\0';
    if (process->owner == OWNER_USER && leader == process->pid)
        process->program = g_intern_string(status + strlen("Name:\t"));
}

static Process *look_up(Processes *processes, int pid, gint64 now_us)
{
    Process *process = find(processes, pid);
    if (process != NULL && now_us - process->checked_us <= FRESH_US)
        return process;
    read_events(processes);
    process = find(processes, pid);
    if (process == NULL)
        process = start(processes, pid);
    if (processes->events < 0 && now_us - process->checked_us > REMEMBERED_US) {
        process->parent = 0;
        process->is_agents = FALSE;
    }
    refresh(processes, process);
    process->checked_us = now_us;
    return process;
}

static void report_exit(Processes *processes, int pid)
{
    Process *process = find(processes, pid);
    if (process == NULL || !process->is_announced)
        return;
    process->is_announced = FALSE;
    Access access = {g_get_real_time(), ACCESS_EXIT, .pid = pid, .size = ACCESS_SIZE_UNKNOWN};
    processes->sink(&access, processes->user_data);
}

static void report_exits(Processes *processes, guint64 mark)
{
    guint count = 0;
    for (; count < processes->exits->len; count++) {
        Exit exit = g_array_index(processes->exits, Exit, count);
        if (exit.moment > mark)
            break;
        report_exit(processes, exit.pid);
    }
    g_array_remove_range(processes->exits, 0, count);
}

/* Without process events, the latest processes are asked whether they still run. */
static void poll_for_exits(Processes *processes)
{
    for (guint age = 1; age <= WATCHED_FOR_EXIT; age++) {
        int *pid = &processes->watched[(processes->next_watched - age) % WATCHED_FOR_EXIT];
        if (*pid != 0 && kill(*pid, 0) != 0) {
            report_exit(processes, *pid);
            *pid = 0;
        }
    }
}

/* Copies of the process and its ancestors, up to the first that is announced or another user's. */
static guint trace_descent(Processes *processes, const Process *process, gint64 now_us,
                           Process line[GENERATIONS])
{
    guint count = 0;
    for (line[count++] = *process; count < GENERATIONS; count++) {
        const Process *last = &line[count - 1];
        if (last->is_announced || last->owner == OWNER_OTHER || last->parent <= 0 ||
            last->pid == processes->own_pid)
            break;
        line[count] = *look_up(processes, last->parent, now_us);
    }
    return count;
}

static void report_fork(Processes *processes, const Process *parent, int child, gint64 time_us)
{
    Access access = {
        time_us,        ACCESS_FORK, .pid = parent->pid, .child_pid = child, ACCESS_SIZE_UNKNOWN,
        parent->program};
    processes->sink(&access, processes->user_data);
}

/* What ended before a process began has also made its last access before this one's first. */
static void announce(Processes *processes, Process *process, gint64 now_us, gint64 time_us)
{
    if (processes->events < 0)
        poll_for_exits(processes);
    else
        report_exits(processes, process->birth);
    Process line[GENERATIONS];
    guint count = trace_descent(processes, process, now_us, line);
    for (guint i = count; i-- > 0;) {
        const Process *parent = i + 1 < count ? &line[i + 1] : NULL;
        if (line[i].is_announced)
            continue;
        if (parent != NULL && line[i].owner == OWNER_UNKNOWN)
            line[i].owner = parent->owner;
        line[i].is_agents =
            line[i].pid == processes->own_pid || (parent != NULL && parent->is_agents);
        line[i].is_announced = line[i].owner == OWNER_USER && !line[i].is_agents;
        if (line[i].is_announced && parent != NULL && parent->is_announced)
            report_fork(processes, parent, line[i].pid, time_us);
        if (line[i].is_announced)
            processes->watched[processes->next_watched++ % WATCHED_FOR_EXIT] = line[i].pid;
        processes->slots[(guint)line[i].pid % SLOTS] = line[i];
    }
}

gboolean processes_identify(Processes *processes, Access *access)
{
    if (access->pid <= 0)
        return TRUE;
    gint64 now_us = g_get_monotonic_time();
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&processes->lock);
    Process *process = look_up(processes, access->pid, now_us);
    if (process->leader != process->pid)
        process = look_up(processes, process->leader, now_us);
    if (processes->sink != NULL && !process->is_announced && !process->is_agents &&
        process->owner != OWNER_OTHER)
        announce(processes, process, now_us, access->time_us);
    access->pid = process->pid;
    access->program = process->program;
    /* Process events leave few in doubt. Only the user can reach a view. */
    gboolean has_benefit_of_doubt = processes->events < 0 || (access->flags & ACCESS_FLAG_VIEW);
    return !process->is_agents && (process->owner == OWNER_USER ||
                                   (process->owner == OWNER_UNKNOWN && has_benefit_of_doubt));
}

guint64 processes_catch_up(Processes *processes)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&processes->lock);
    read_events(processes);
    return processes->clock;
}

void processes_report_exits(Processes *processes, guint64 mark)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&processes->lock);
    report_exits(processes, mark);
}
