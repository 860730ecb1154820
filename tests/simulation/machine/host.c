/* What the agent asks of the computer that it runs on, with the same answers on any. */
#include <errno.h>
#include <string.h>
#include <time.h>

#include "machine/scheduler.h"
#include "machine/world.h"
#include "machine/wrap.h"

WRAP(gint64, g_get_monotonic_time, void)
{
    return world->now;
}

WRAP(gint64, g_get_real_time, void)
{
    return world->now;
}

WRAP(int, clock_gettime, clockid_t clock, struct timespec *time)
{
    *time = world_time(world->now);
    return 0;
}

WRAP(GDateTime *, g_date_time_new_now_local, void)
{
    return g_date_time_new_from_unix_utc(world->now / SECOND);
}

WRAP(void, g_usleep, gulong microseconds)
{
    scheduler_sleep((GTimeSpan)microseconds);
}

/* Tables of paths are in the same order wherever the run's folders are. */
WRAP(guint, g_str_hash, const char *string)
{
    guint hash = 0;
    gboolean is_inside = world != NULL && g_str_has_prefix(string, world->scratch);
    for (string += is_inside ? strlen(world->scratch) : 0; *string != '\0'; string++)
        hash = hash * 33 + (guchar)*string;
    return hash;
}

WRAP(const char *, g_get_host_name, void)
{
    return "laptop";
}

/* Coroutines share one thread, so none can have descriptors or a priority of its own. */
WRAP(int, unshare, int flags)
{
    errno = ENOSYS;
    return -1;
}

WRAP(void, priority_lower_thread, void)
{
}
