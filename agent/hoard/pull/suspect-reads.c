#include "hoard/pull/suspect-reads.h"

gboolean suspect_read_refuses(Location *location, gint64 id, gint64 start)
{
    GTimeSpan memory = source_get_habits(location->source).memory;
    const gint64 *raised = g_hash_table_lookup(location->doubts, ID_KEY(id));
    if (raised != NULL || memory == 0)
        return raised != NULL && start < *raised + memory;
    gint64 now = g_get_monotonic_time();
    g_hash_table_insert(location->doubts, ID_KEY(id), g_memdup2(&now, sizeof now));
    return TRUE;
}

GTimeSpan suspect_read_time_left(Location *location, gint64 id)
{
    const gint64 *raised = g_hash_table_lookup(location->doubts, ID_KEY(id));
    if (raised == NULL)
        return 0;
    GTimeSpan left = *raised + source_get_habits(location->source).memory - g_get_monotonic_time();
    return MAX(left, 0);
}

void suspect_read_settle(Location *location, gint64 id)
{
    g_hash_table_remove(location->doubts, ID_KEY(id));
}
