/*
 * The agent's object on D-Bus. Each call has a thread of its own, and may take as long as its work
 * does. Main thread, except for reply().
 */
#pragma once

#include "agent-bus.h"

typedef struct Bus Bus;

/* A handler gets its file's context as its last argument, and returns what reply() does. */
typedef struct {
    const char *signal;
    GCallback handler;
} BusMethod;

/* It lasts until the exit, because a late call may be waiting in it. */
Bus *bus_new(void);

HoarderAgent *bus_get_skeleton(Bus *bus);

/* `methods` ends in an empty one. The bus keeps a copy of the context. */
void bus_add_methods(Bus *bus, const BusMethod *methods, gconstpointer context, gsize context_size);

gboolean bus_export(Bus *bus, GDBusConnection *connection, GError **error);
void bus_unexport(Bus *bus);

/* Waits for the calls that are running. One that comes later waits for the exit. */
void bus_end_calls(Bus *bus);

/* Answers with `error` if it is set, and otherwise with `value`, which is NULL for no result. */
gboolean reply(GDBusMethodInvocation *call, GVariant *value, const GError *error);
