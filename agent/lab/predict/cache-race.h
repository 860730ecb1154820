/*
 * Measures fetching ahead: two LRU caches of one size serve the same accesses, and one of them also
 * fetches confident successors as the agent does. One thread at a time.
 */
#pragma once

#include "learn/model/successors.h"

typedef struct CacheRace CacheRace;

CacheRace *cache_race_new(Predictor predictor, guint64 capacity);
void cache_race_free(CacheRace *race);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CacheRace, cache_race_free)

void cache_race_add(CacheRace *race, const Access *access);

/* Floating, without and with: fetches_ahead (b), waits (t) and fetched_bytes (t). */
GVariant *cache_race_results(const CacheRace *race);
