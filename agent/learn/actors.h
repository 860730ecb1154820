/* What the filter knows of each running process. One thread at a time. */
#pragma once

#include "learn/access.h"
#include "learn/rules.h"

typedef struct {
    char *program;
    Ruling ruling;         /* on its program, or RULING_BACKGROUND from a parent */
    gboolean is_inherited; /* the ruling */
    gint64 last_open_us;
    guint64 last_look; /* the place in the backlog of its previous access, if a look-up; or 0 */
} Actor;

typedef struct Actors Actors;

Actors *actors_new(void);
void actors_free(Actors *actors);

/* Follows forks, execs and exits. The access's own Actor is valid until the next call. */
Actor *actors_note(Actors *actors, const Access *access, const Rules *rules);
