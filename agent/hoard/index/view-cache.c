#include "hoard/index/view-cache.h"

#include "hoard/index/transaction.h"

struct ViewCache {
    Hoard *hoard;
    ViewCacheFunc func;
    gpointer user_data;
    gint64 last_denial;
    gint64 last_removal;
    gint64 last_outdated_answer; /* when the kernel last got one that has ceased to hold */
    GHashTable *time_shifts;     /* folder id → nanoseconds */
};

ViewCache *view_cache_new(Hoard *hoard)
{
    ViewCache *cache = g_new0(ViewCache, 1);
    cache->hoard = hoard;
    cache->time_shifts = g_hash_table_new(NULL, NULL);
    return cache;
}

void view_cache_free(ViewCache *cache)
{
    g_hash_table_unref(cache->time_shifts);
    g_free(cache);
}

void view_cache_listen(ViewCache *cache, ViewCacheFunc func, gpointer user_data)
{
    g_auto(Transaction) transaction = transaction_begin(cache->hoard);
    cache->func = func;
    cache->user_data = user_data;
}

void view_cache_await_names(ViewCache *cache)
{
    g_auto(Transaction) transaction = transaction_begin(cache->hoard);
    gint64 answered = cache->last_outdated_answer;
    transaction_clear(&transaction);
    /* The kernel counts in ticks. */
    gint64 rest = answered + (gint64)((VIEW_CACHE_SECONDS + 0.05) * G_TIME_SPAN_SECOND) -
                  g_get_monotonic_time();
    if (answered != 0 && rest > 0)
        g_usleep(rest);
}

void view_cache_invalidate_node(ViewCache *cache, gint64 id)
{
    hoard_assert_locked(cache->hoard);
    if (cache->func != NULL)
        cache->func(id, cache->user_data);
}

gint64 view_cache_time_shift(ViewCache *cache, gint64 folder)
{
    hoard_assert_locked(cache->hoard);
    return KEY_ID(g_hash_table_lookup(cache->time_shifts, ID_KEY(folder)));
}

void view_cache_invalidate_entries(ViewCache *cache, gint64 folder)
{
    gint64 shift = view_cache_time_shift(cache, folder) + 1;
    g_hash_table_insert(cache->time_shifts, ID_KEY(folder), ID_KEY(shift));
    view_cache_invalidate_node(cache, folder);
}

void view_cache_note_denial(ViewCache *cache)
{
    hoard_assert_locked(cache->hoard);
    cache->last_denial = g_get_monotonic_time();
}

void view_cache_note_removal(ViewCache *cache)
{
    hoard_assert_locked(cache->hoard);
    cache->last_removal = g_get_monotonic_time();
}

void view_cache_note_arrival(ViewCache *cache, gboolean is_folder)
{
    hoard_assert_locked(cache->hoard);
    cache->last_outdated_answer = MAX(cache->last_outdated_answer, cache->last_denial);
    /* The kernel refuses to list what it remembers as a file, without asking. */
    if (is_folder)
        cache->last_outdated_answer = MAX(cache->last_outdated_answer, cache->last_removal);
}

void view_cache_note_displacement(ViewCache *cache)
{
    hoard_assert_locked(cache->hoard);
    cache->last_outdated_answer = g_get_monotonic_time();
}
