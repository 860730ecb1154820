/* One file's nearest files by semantic distance (SEER 3.1.2, 3.1.3). One thread at a time. */
#pragma once

#include "learn/model/files.h"

/* Parallel arrays, so that the search for a file reads two cache lines. Starts zeroed. */
typedef struct {
    FileId files[NEIGHBOURS_MAX];
    guint16 log_means[NEIGHBOURS_MAX]; /* of 1 + distance, since distances may be 0; fixed point */
    guint8 samples[NEIGHBOURS_MAX];    /* all halved when one would overflow */
    guint8 idle_uses[NEIGHBOURS_MAX];  /* the owner's uses since the last sample */
    guint16 count;
    guint16 bar;           /* if not 0, no newcomer this far away finds a place... */
    guint32 bar_deletions; /* ...while Files.deletions is still this */
} Neighbours;

/* A distance in the form that a row stores. */
guint16 neighbours_log(guint distance);

/* The geometric mean of the distances to the neighbour in `slot`. */
double neighbours_distance(const Neighbours *row, guint slot);

/* The slot that holds `file`, or -1. */
int neighbours_find(const Neighbours *row, FileId file);

/*
 * Adds one distance. A newcomer to a full row replaces a deleted file, or else the farthest one if
 * it is nearer than that, or else a stale one.
 */
void neighbours_sample(Neighbours *row, FileId file, guint16 log_distance, const Files *files,
                       const LearnParams *params);

/*
 * Call before counting a use of `owner`. Ages the row, and gives the distance M to each neighbour
 * that came after the owner's last use, but too late for the window.
 */
void neighbours_begin_use(Neighbours *row, FileId owner, const Files *files,
                          const LearnParams *params);

/* Follows files_purge. */
void neighbours_renumber(Neighbours *row, const FileId *new_ids);
