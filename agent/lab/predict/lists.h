/*
 * How many successors files have, and how often a short list of them holds the next one (Amer,
 * Long, Pâris and Burns 2002, figures 3 and 4). One thread at a time.
 */
#pragma once

#include "learn/model/files.h"

#define LISTS_MAX_WINDOW 10

typedef enum {
    LIST_LRU,
    LIST_LFU,
    LIST_STATIC,
    LIST_OPTIMAL,
    LIST_POLICY_COUNT
} ListPolicy;

typedef struct Lists Lists;

Lists *lists_new(void);
void lists_free(Lists *lists);

/* `earlier` is the last LISTS_MAX_WINDOW files of the stream, latest first; FILE_NONE pads it. */
void lists_add(Lists *lists, const FileId *earlier, FileId file);

/* The share of successors that a list of `window` did not hold. */
double lists_miss_rate(const Lists *lists, ListPolicy policy, guint window);

/* How many files (guint) have had 0, 1, 2… different successors. */
GArray *lists_count_unique(const Lists *lists);
