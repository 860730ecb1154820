/*
 * Forces to the disk what no close or fsync does, such as renames and deletions. It has a thread
 * of its own, so that no slow source holds it up. Any thread.
 */
#pragma once

#include "hoard/index/hoard.h"

typedef struct Syncer Syncer;

Syncer *syncer_new(Hoard *hoard);

/* Syncs a last time, if one is due. */
void syncer_stop(Syncer *syncer);
void syncer_free(Syncer *syncer);

/* Has a sync begin within a second. Under any lock. */
void syncer_request(Syncer *syncer);
