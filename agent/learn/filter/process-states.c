#include "learn/filter/process-states.h"

/* A table by the pid's low bits. One that is pushed out is judged again by its name. */
#define SLOTS 1024

struct ProcessStates {
    int pids[SLOTS];
    ProcessState slots[SLOTS];
};

ProcessStates *process_states_new(void)
{
    return g_new0(ProcessStates, 1);
}

void process_states_free(ProcessStates *processes)
{
    for (guint slot = 0; slot < SLOTS; slot++)
        g_free(processes->slots[slot].program);
    g_free(processes);
}

static ProcessState *start(ProcessStates *processes, int pid)
{
    guint slot = (guint)pid % SLOTS;
    g_free(processes->slots[slot].program);
    processes->slots[slot] = (ProcessState){0};
    processes->pids[slot] = pid;
    return &processes->slots[slot];
}

ProcessState *process_states_note(ProcessStates *processes, const Access *access,
                                  const Rules *rules)
{
    guint slot = (guint)access->pid % SLOTS;
    ProcessState *process = processes->pids[slot] == access->pid && access->op != ACCESS_EXIT
                                ? &processes->slots[slot]
                                : start(processes, access->pid);
    /* A process that has ended has no name any more, and is still what it was. */
    if ((access->program != NULL || access->pid == 0) &&
        g_strcmp0(access->program, process->program) != 0) {
        g_free(process->program);
        process->program = g_strdup(access->program);
        Ruling own =
            process->program != NULL ? rules_on_program(rules, process->program) : RULING_NONE;
        process->is_inherited &= own != RULING_TRUST;
        process->ruling = process->is_inherited ? RULING_BACKGROUND : own;
    }
    if (access->op == ACCESS_FORK && access->child_pid != 0) {
        gboolean is_background = process->ruling == RULING_BACKGROUND;
        ProcessState *child = start(processes, access->child_pid);
        child->is_inherited = is_background;
        child->ruling = is_background ? RULING_BACKGROUND : RULING_NONE;
    }
    return process;
}
