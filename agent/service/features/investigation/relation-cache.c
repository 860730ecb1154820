#include "service/features/investigation/relation-cache.h"

#include <malloc.h>

#include "base/routine.h"
#include "service/features/investigation/findings.h"

#define KEPT_FOR (5 * G_TIME_SPAN_SECOND)

struct RelationCache {
    Routine *expiry;
    GMutex lock;
    Relations *relations; /* or NULL */
    guint64 generation;
    gint64 kept_until;
};

static void expire(gpointer data)
{
    RelationCache *cache = data;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&cache->lock);
    GTimeSpan left = cache->kept_until - g_get_monotonic_time();
    if (left > 0) {
        routine_run_within(cache->expiry, left);
        return;
    }
    g_clear_pointer(&cache->relations, relations_unref);
    malloc_trim(0);
}

RelationCache *relation_cache_new(void)
{
    RelationCache *cache = g_new0(RelationCache, 1);
    g_mutex_init(&cache->lock);
    cache->expiry = routine_new("relation-cache", expire, cache);
    return cache;
}

void relation_cache_free(RelationCache *cache)
{
    routine_free(cache->expiry);
    g_clear_pointer(&cache->relations, relations_unref);
    g_mutex_clear(&cache->lock);
    g_free(cache);
}

Relations *relation_cache_get(RelationCache *cache, Hoard *hoard, guint64 generation)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&cache->lock);
    if (cache->relations == NULL || generation > cache->generation) {
        g_clear_pointer(&cache->relations, relations_unref);
        cache->relations = findings_relations(hoard);
        cache->generation = generation;
    }
    if (cache->relations == NULL)
        return relations_new();
    cache->kept_until = g_get_monotonic_time() + KEPT_FOR;
    if (relations_list(cache->relations)->len > 0)
        routine_run_within(cache->expiry, KEPT_FOR);
    return relations_ref(cache->relations);
}
