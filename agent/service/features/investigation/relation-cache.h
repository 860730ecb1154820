/*
 * Keeps the findings in memory while plans follow each other closely. They name many files that
 * were never used, so at other times they stay on the disk. Any thread, under no lock.
 */
#pragma once

#include "hoard/index/hoard.h"
#include "learn/common/relations.h"

typedef struct RelationCache RelationCache;

RelationCache *relation_cache_new(void);
void relation_cache_free(RelationCache *cache);

/*
 * A reference, to none if they cannot be read. `generation` must rise whenever the stored findings
 * change.
 */
Relations *relation_cache_get(RelationCache *cache, Hoard *hoard, guint64 generation);
