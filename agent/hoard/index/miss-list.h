/* The misses as a list for the user. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"

typedef struct {
    char *path;
    gint64 time; /* Unix seconds */
    int severity;
} Miss;

/* Misses, oldest first. */
GArray *miss_list_read(Hoard *hoard);

/* Removes those at and below `path`. */
void miss_list_drop_within(Hoard *hoard, const char *path);
