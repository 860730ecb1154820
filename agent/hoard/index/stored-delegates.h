/* The locations that other tools fill, and their pins and misses. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"

typedef struct {
    gint64 id;
    char *name;
    char *folder;
    char *tool;
    char *command;
} StoredDelegate;

/* StoredDelegates, by name. */
GArray *stored_delegates_list(Hoard *hoard);

/* Returns the new id. */
gint64 stored_delegates_add(Hoard *hoard, const char *name, const char *folder, const char *tool,
                            const char *command);

/* With its files, pins and misses. */
void stored_delegates_remove(Hoard *hoard, gint64 id);

void stored_delegates_add_pin(Hoard *hoard, gint64 id, const char *path);
void stored_delegates_add_miss(Hoard *hoard, gint64 id, const char *path, gint64 time,
                               int severity);
