#include "hoard/index/stored-trips.h"

#define DISCONNECTIONS_KEPT 20000

gint64 stored_trips_last_awake_ms(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    return db_get_int(hoard->db, "last-awake", "");
}

gboolean stored_trips_is_open(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    return db_get_int(hoard->db, "has-open-disconnection", "") != 0;
}

void stored_trips_open(Hoard *hoard, Moment start)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "open-disconnection", "ii", start.time, start.awake_ms);
    db_run(hoard->db, "keep-last-disconnections", "d", DISCONNECTIONS_KEPT);
}

void stored_trips_extend(Hoard *hoard, Moment end, gboolean is_used)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "extend-disconnection", "iid", end.time, end.awake_ms, is_used);
}

void stored_trips_close(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "close-disconnection", "");
}

GStrv stored_trips_time_new_misses(Hoard *hoard, gint64 awake_ms, int most)
{
    hoard_assert_locked(hoard);
    if (!db_get_int(hoard->db, "has-new-misses", ""))
        return g_new0(char *, 1);
    GStrv paths = hoard_collect_strings(db_query(hoard->db, "new-automatic-misses", "d", most));
    db_run(hoard->db, "time-new-misses", "i", awake_ms);
    return paths;
}

GArray *stored_trips_list_disconnections(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    GArray *spans = g_array_new(FALSE, FALSE, sizeof(Disconnection));
    g_autoptr(DbRows) rows = db_query(hoard->db, "disconnections", "");
    while (db_next(rows)) {
        Disconnection span = {{db_int(rows, 0), db_int(rows, 2)},
                              {db_int(rows, 1), db_int(rows, 3)},
                              db_int(rows, 4) != 0,
                              db_int(rows, 5) != 0};
        g_array_append_val(spans, span);
    }
    return spans;
}

GArray *stored_trips_list_misses(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    GArray *misses = g_array_new(FALSE, FALSE, sizeof(MissMoment));
    g_autoptr(DbRows) rows = db_query(hoard->db, "miss-moments", "");
    while (db_next(rows)) {
        MissMoment miss = {
            {db_int(rows, 0), db_int(rows, 1)}, (int)db_int(rows, 2), db_int(rows, 3) != 0};
        g_array_append_val(misses, miss);
    }
    return misses;
}

void stored_trips_erase(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    db_run(hoard->db, "keep-last-disconnections", "d", 0);
    db_run(hoard->db, "drop-miss-moments", "");
}
