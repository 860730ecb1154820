#include "learn/filter/filter.h"

#include <string.h>

#include "learn/common/names.h"
#include "learn/filter/backlog.h"
#include "learn/filter/process-states.h"
#include "learn/filter/repeats.h"
#include "learn/filter/sweeps.h"

#define HOLD_US (5 * G_TIME_SPAN_SECOND)

#define WANTED_IN_VIEW (ACCESS_FLAG_STREAMED | ACCESS_FLAG_MISSED)

struct Filter {
    AccessFunc sink;
    gpointer user_data;
    Rules *rules;
    ProcessStates *processes;
    Sweeps *sweeps;
    Repeats *repeats;
    Backlog *backlog;
};

Filter *filter_new(AccessFunc sink, gpointer user_data)
{
    Filter filter = {sink,         user_data,     rules_new_default(), process_states_new(),
                     sweeps_new(), repeats_new(), backlog_new()};
    return g_memdup2(&filter, sizeof filter);
}

void filter_free(Filter *filter)
{
    backlog_free(filter->backlog);
    repeats_free(filter->repeats);
    sweeps_free(filter->sweeps);
    process_states_free(filter->processes);
    rules_unref(filter->rules);
    g_free(filter);
}

void filter_set_rules(Filter *filter, Rules *rules)
{
    if (rules == filter->rules)
        return;
    rules_unref(filter->rules);
    filter->rules = rules_ref(rules);
    process_states_free(filter->processes);
    filter->processes = process_states_new();
}

static void release_oldest(Filter *filter)
{
    Held *held = backlog_oldest(filter->backlog);
    Access *access = &held->access;
    gboolean is_kept = !held->is_dropped && (held->file == NULL || !held->file->is_transient);
    if (access->op == ACCESS_CREATE)
        held->file->is_young = FALSE;
    if (is_kept && held->walk != NULL && sweeps_is_sweep(filter->sweeps, held->walk)) {
        /* An open that seemed to be the sweep's turns out to be a change. */
        is_kept = (access->flags & ACCESS_FLAG_WRITTEN) != 0;
        access->op = ACCESS_USE;
    }
    if (is_kept)
        filter->sink(access, filter->user_data);
    backlog_pop(filter->backlog);
}

gint64 filter_advance(Filter *filter, gint64 now_us)
{
    for (const Held *held; (held = backlog_oldest(filter->backlog)) != NULL;
         release_oldest(filter)) {
        /* The clock may have been set back. */
        gint64 age_us = now_us - held->access.time_us;
        if (ABS(age_us) < HOLD_US && backlog_length(filter->backlog) < BACKLOG_MAX)
            return HOLD_US - age_us;
    }
    return -1;
}

void filter_flush(Filter *filter)
{
    while (backlog_length(filter->backlog) > 0)
        release_oldest(filter);
}

static gboolean is_ignored(const Filter *filter, const char *path, AccessFlags flags)
{
    Ruling ruling = rules_on_learning(filter->rules, path);
    if (ruling != RULING_NONE)
        return ruling == RULING_IGNORE;
    return !(flags & (WANTED_IN_VIEW | ACCESS_FLAG_FOLDER)) && names_is_temporary(path);
}

static HeldFile *find_present(const Filter *filter, const char *path)
{
    HeldFile *file = backlog_find_file(filter->backlog, path);
    return file != NULL && file->departure == 0 && !file->is_transient ? file : NULL;
}

static HeldFile *add_file(Filter *filter, const char *path)
{
    sweeps_note_path(filter->sweeps, path);
    return backlog_add_file(filter->backlog, path);
}

/* An editor that moves a file aside and writes a new one has saved it: the name keeps its past. */
static gboolean cancel_departure(const Filter *filter, const char *path)
{
    const HeldFile *former = backlog_find_file(filter->backlog, path);
    Held *departure = former != NULL ? backlog_at(filter->backlog, former->departure) : NULL;
    if (departure != NULL)
        departure->is_dropped = TRUE;
    return departure != NULL;
}

static gboolean is_meaningless(const ProcessState *process)
{
    return process->ruling == RULING_BACKGROUND || process->ruling == RULING_CRAWLER;
}

static void take_arrival(Filter *filter, const ProcessState *process, const Access *access)
{
    if (is_ignored(filter, access->path, access->flags))
        return;
    sweeps_note_write(filter->sweeps, access);
    gboolean is_saved = cancel_departure(filter, access->path);
    if (is_meaningless(process))
        return;
    HeldFile *file = add_file(filter, access->path);
    file->is_young = access->op == ACCESS_CREATE && !is_saved;
    backlog_push(filter->backlog, access, file, NULL);
}

static void take_departure(Filter *filter, const ProcessState *process, const Access *access)
{
    gboolean is_folder = (access->flags & ACCESS_FLAG_FOLDER) != 0;
    HeldFile *file = find_present(filter, access->path);
    gboolean is_transient =
        file != NULL ? file->is_young : is_ignored(filter, access->path, access->flags);
    if (is_transient) {
        if (file != NULL)
            file->is_transient = TRUE;
        Access save = {access->time_us, ACCESS_USE,           access->flags | ACCESS_FLAG_WRITTEN,
                       access->pid,     .size = access->size, access->program,
                       access->target};
        if (access->op == ACCESS_RENAME && !is_folder)
            take_arrival(filter, process, &save);
        return;
    }
    Access departure = *access;
    if (access->op == ACCESS_DELETE || is_ignored(filter, access->target, access->flags)) {
        departure.op = ACCESS_DELETE;
        departure.target = NULL;
    }
    file = file != NULL ? file : add_file(filter, access->path);
    file->departure = backlog_push(filter->backlog, &departure, file, NULL);
}

static void take_read(Filter *filter, ProcessState *process, const Access *access)
{
    if (repeats_note_open(filter->repeats, access))
        return;
    gboolean is_change = (access->flags & ACCESS_FLAG_WRITTEN) != 0;
    Walk *walk = is_change ? NULL : sweeps_note_read(filter->sweeps, access);
    HeldFile *file = find_present(filter, access->path);
    if ((is_change && is_meaningless(process)) ||
        (file == NULL && is_ignored(filter, access->path, access->flags))) {
        g_clear_pointer(&walk, walk_unref);
        return;
    }
    process->last_open_us = access->time_us;
    /* Nothing to come can explain this miss away, and the user is waiting to hear of it. */
    if (walk == NULL && (access->flags & ACCESS_FLAG_MISSED)) {
        filter->sink(access, filter->user_data);
        return;
    }
    file = file != NULL ? file : add_file(filter, access->path);
    if (access->op == ACCESS_OPEN || access->op == ACCESS_EXEC) {
        g_clear_pointer(&file->opener, walk_unref);
        file->opener = walk != NULL ? walk_ref(walk) : NULL;
    }
    backlog_push(filter->backlog, access, file, walk);
}

static void take_close(Filter *filter, const ProcessState *process, const Access *access)
{
    if (repeats_is_looping(filter->repeats, access))
        return;
    HeldFile *file = backlog_find_file(filter->backlog, access->path);
    if (file == NULL && (is_meaningless(process) || is_ignored(filter, access->path, 0)))
        return;
    file = file != NULL ? file : add_file(filter, access->path);
    backlog_push(filter->backlog, access, file, file->opener ? walk_ref(file->opener) : NULL);
}

/* One look at a folder examines all its files. A desktop also examines files that nobody asked for.
 */
static void take_look(Filter *filter, ProcessState *process, const Access *access)
{
    gboolean is_at_work =
        !(access->flags & ACCESS_FLAG_VIEW) || access->time_us - process->last_open_us < HOLD_US;
    if (!is_at_work || is_meaningless(process) || sweeps_has_listed(filter->sweeps, access) ||
        find_present(filter, access->path) != NULL || is_ignored(filter, access->path, 0))
        return;
    process->last_look =
        backlog_push(filter->backlog, access, add_file(filter, access->path), NULL);
}

/* A look-up that only leads to the next access is no reference of its own (SEER 4.8). */
static void settle_look(const Filter *filter, ProcessState *process, const Access *access)
{
    Held *look = backlog_at(filter->backlog, process->last_look);
    process->last_look = 0;
    if (look == NULL || !g_str_has_prefix(access->path, look->access.path))
        return;
    char next = access->path[strlen(look->access.path)];
    if (next == '/' || (next == '\0' && access->op != ACCESS_STAT))
        look->is_dropped = TRUE;
}

static void take_use(Filter *filter, ProcessState *process, const Access *access)
{
    if (access->flags & ACCESS_FLAG_WRITTEN)
        sweeps_note_write(filter->sweeps, access);
    if (access->op == ACCESS_READDIR) {
        if (process->ruling != RULING_TRUST)
            sweeps_note_listing(filter->sweeps, access, process->ruling);
    } else if (access->flags & ACCESS_FLAG_FOLDER) {
        return;
    } else if (access->op == ACCESS_CREATE) {
        take_arrival(filter, process, access);
    } else if (access->op == ACCESS_STAT) {
        take_look(filter, process, access);
    } else if (access->op == ACCESS_CLOSE) {
        take_close(filter, process, access);
    } else {
        take_read(filter, process, access);
    }
}

static gboolean is_absolute(const char *path)
{
    return path != NULL && path[0] == '/';
}

void filter_submit(Filter *filter, const Access *access)
{
    filter_advance(filter, access->time_us);
    if (access->op == ACCESS_EXISTS)
        return;
    ProcessState *process = process_states_note(filter->processes, access, filter->rules);
    if (access->op == ACCESS_FORK || access->op == ACCESS_EXIT) {
        backlog_push(filter->backlog, access, NULL, NULL);
        return;
    }
    if (!is_absolute(access->path) || (access->op == ACCESS_RENAME && !is_absolute(access->target)))
        return;
    settle_look(filter, process, access);
    if (access->op == ACCESS_RENAME || access->op == ACCESS_DELETE)
        take_departure(filter, process, access);
    else if (process->ruling != RULING_BACKGROUND)
        take_use(filter, process, access);
}
