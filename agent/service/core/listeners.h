/*
 * The parts that want news from a lower one, in the order in which they asked. The main thread
 * adds; any thread may walk the list meanwhile, under any lock. None leaves before the list ends.
 */
#pragma once

#include <glib.h>

typedef struct Listener Listener;

struct Listener {
    gconstpointer funcs; /* static; its type is for the list's owner to say */
    gpointer user_data;
    Listener *next; /* atomic */
};

typedef struct {
    Listener *first; /* atomic */
} Listeners;

void listeners_add(Listeners *listeners, gconstpointer funcs, gpointer user_data);
void listeners_clear(Listeners *listeners);

/* Both give NULL after the last. */
Listener *listeners_first(Listeners *listeners);
Listener *listeners_next(Listener *listener);

/* Calls `member` of each listener's `Type` that has one, with its user data last. */
#define LISTENERS_CALL(listeners, Type, member, ...)                                               \
    for (Listener *each = listeners_first(listeners); each != NULL; each = listeners_next(each)) { \
        if (((const Type *)each->funcs)->member != NULL)                                           \
            ((const Type *)each->funcs)->member(__VA_ARGS__ __VA_OPT__(, ) each->user_data);       \
    }
