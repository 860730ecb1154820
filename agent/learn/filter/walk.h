/*
 * A run of folder listings, and the files that were then read in those folders. It is a sweep if it
 * reads most of what it could know of, and is not a build. One thread at a time.
 */
#pragma once

#include "learn/common/access.h"
#include "learn/common/rules.h"

/* A program's history over all its walks. */
typedef struct {
    double known; /* files that it could have read */
    double read;
    guint sweeps;
} ProgramStats;

typedef struct {
    char *root;          /* the folder listed first */
    GString *cursor;     /* the one listed last */
    ProgramStats *stats; /* NULL if the program is unknown */
    gint64 last_us;
    gint64 known;
    guint read;
    guint pictures; /* of those read */
    guint folders_read;
    guint repositories;
    gboolean has_process;
    gboolean has_written; /* in or beside its root */
    gboolean is_sweep;
} Walk;

Walk *walk_new(const Access *listing, ProgramStats *stats);
Walk *walk_ref(Walk *walk);
void walk_unref(Walk *walk);

/* FALSE after a pause. */
gboolean walk_goes_on(const Walk *walk, gint64 now_us);

/* Whether the folder that it listed last is `folder` or lies in it. */
gboolean walk_is_inside(const Walk *walk, const char *folder);

/* `is_new` if it has not listed this folder before, and `is_child` if it has listed its parent. */
void walk_enter(Walk *walk, const Access *listing, Ruling ruling, gboolean is_new,
                gboolean is_child);

/* For the first read of each file. */
void walk_read(Walk *walk, const Access *access, gboolean is_first_in_folder);

/* Whether a second read of a file is still the walk's, and not a person's. */
gboolean walk_may_read_again(const Walk *walk, gint64 now_us);

void walk_write(Walk *walk, const char *path);

gboolean walk_reads_too_much(const Walk *walk);

/* Makes a sweep of one that reads too much, unless it looks like a build. */
void walk_judge(Walk *walk, gboolean is_in_project);
