#include "hoard/pull/suspect-reads.h"

/* When the first of them was refused, or NULL. */
static const gint64 *find(Remote *remote, gint64 id)
{
    hoard_assert_locked(remote->location->hoard);
    return g_hash_table_lookup(remote->suspect_reads, ID_KEY(id));
}

gboolean suspect_read_is_refused(Remote *remote, gint64 id, gint64 start)
{
    GTimeSpan cache_time = source_get_profile(remote->source).cache_time;
    const gint64 *first = find(remote, id);
    if (first != NULL || cache_time == 0)
        return first != NULL && start < *first + cache_time;
    gint64 now = g_get_monotonic_time();
    g_hash_table_insert(remote->suspect_reads, ID_KEY(id), g_memdup2(&now, sizeof now));
    return TRUE;
}

GTimeSpan suspect_read_time_left(Remote *remote, gint64 id)
{
    const gint64 *first = find(remote, id);
    if (first == NULL)
        return 0;
    GTimeSpan left =
        *first + source_get_profile(remote->source).cache_time - g_get_monotonic_time();
    return MAX(left, 0);
}

void suspect_read_forget(Remote *remote, gint64 id)
{
    if (find(remote, id) != NULL)
        g_hash_table_remove(remote->suspect_reads, ID_KEY(id));
}
