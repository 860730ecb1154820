#include "hoard/index/misses.h"

#include "hoard/index/pins.h"

/* After that, use alone must keep a missed file in the hoard. */
#define FAVOURED_SECONDS (14 * G_TIME_SPAN_DAY / G_TIME_SPAN_SECOND)

static gint64 now(void)
{
    return g_get_real_time() / G_TIME_SPAN_SECOND;
}

void misses_add(Location *location, const char *path, gint64 time, int severity)
{
    Db *db = hoard_db(location->hoard);
    if (severity == MISS_AUTOMATIC && db_get_int(db, "has-miss-of-this-trip", "s", path))
        return;
    db_run(db, "add-miss", "isid", location->id, path, time, severity);
    hoard_notify_changed(location->hoard);
}

GStrv misses_wanted(Hoard *hoard)
{
    return hoard_collect_strings(
        db_query(hoard_db(hoard), "wanted-misses", "i", now() - FAVOURED_SECONDS));
}

gboolean misses_settle(Hoard *hoard)
{
    g_auto(GStrv) paths = hoard_collect_strings(db_query(hoard_db(hoard), "unserved-misses", ""));
    gboolean is_waiting = FALSE;
    for (char **path = paths; *path != NULL; path++) {
        Readiness readiness = readiness_of(hoard, *path);
        if (readiness.exists && readiness.absent_files == 0)
            db_run(hoard_db(hoard), "serve-miss", "si", *path, now());
        else
            is_waiting |= readiness.exists;
    }
    return is_waiting;
}
