/*
 * Measures fetching ahead: two LRU caches of one size serve the same accesses, and one of them also
 * fetches confident successors as the agent does. One thread at a time.
 */
#pragma once

#include "learn/model/successors.h"

typedef struct CacheComparison CacheComparison;

CacheComparison *cache_comparison_new(Predictor predictor, guint64 capacity);
void cache_comparison_free(CacheComparison *comparison);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CacheComparison, cache_comparison_free)

void cache_comparison_add(CacheComparison *comparison, const Access *access);

/* Floating, without and with: fetches_ahead (b), waits (t) and fetched_bytes (t). */
GVariant *cache_comparison_results(const CacheComparison *comparison);
