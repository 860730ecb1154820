/* Who is behind a pid, from /proc, through a small cache. One thread. */
#pragma once

#include <glib.h>

#define PROCESS_CACHE_SLOTS 256

typedef struct {
    int pid;
    gboolean is_foreign; /* known to be another user's */
    gint64 checked_us;
    char program[64]; /* the kernel's short name; empty if the process ended before we looked */
} Process;

/* Starts out zeroed. */
typedef struct {
    Process slots[PROCESS_CACHE_SLOTS];
} ProcessCache;

/* The result is valid until the next call. */
const Process *process_look_up(ProcessCache *cache, int pid);
