#include "learn/actors.h"

/* A table by the pid's low bits. One that is pushed out is judged again by its name. */
#define SLOTS 1024

struct Actors {
    int pids[SLOTS];
    Actor slots[SLOTS];
};

Actors *actors_new(void)
{
    return g_new0(Actors, 1);
}

void actors_free(Actors *actors)
{
    for (guint slot = 0; slot < SLOTS; slot++)
        g_free(actors->slots[slot].program);
    g_free(actors);
}

static Actor *start(Actors *actors, int pid)
{
    guint slot = (guint)pid % SLOTS;
    g_free(actors->slots[slot].program);
    actors->slots[slot] = (Actor){0};
    actors->pids[slot] = pid;
    return &actors->slots[slot];
}

Actor *actors_note(Actors *actors, const Access *access, const Rules *rules)
{
    guint slot = (guint)access->pid % SLOTS;
    Actor *actor = actors->pids[slot] == access->pid && access->op != ACCESS_EXIT
                       ? &actors->slots[slot]
                       : start(actors, access->pid);
    /* A process that has ended has no name any more, and is still what it was. */
    if ((access->program != NULL || access->pid == 0) &&
        g_strcmp0(access->program, actor->program) != 0) {
        g_free(actor->program);
        actor->program = g_strdup(access->program);
        Ruling own = actor->program != NULL ? rules_on_program(rules, actor->program) : RULING_NONE;
        actor->is_inherited &= own != RULING_TRUST;
        actor->ruling = actor->is_inherited ? RULING_BACKGROUND : own;
    }
    if (access->op == ACCESS_FORK && access->child_pid != 0) {
        gboolean is_background = actor->ruling == RULING_BACKGROUND;
        Actor *child = start(actors, access->child_pid);
        child->is_inherited = is_background;
        child->ruling = is_background ? RULING_BACKGROUND : RULING_NONE;
    }
    return actor;
}
