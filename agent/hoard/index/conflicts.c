#include "hoard/index/conflicts.h"

void conflicts_add(Location *location, const Conflict *conflict)
{
    db_run(hoard_db(location->hoard), "add-conflict", "iissi", location->id, conflict->place.parent,
           conflict->copy.name, conflict->place.name, conflict->time);
}

void conflicts_remove(Hoard *hoard, const Conflict *conflict)
{
    db_run(hoard_db(hoard), "remove-conflict", "is", conflict->copy.parent, conflict->copy.name);
}

GArray *conflicts_list(Location *location)
{
    GArray *conflicts = g_array_new(FALSE, FALSE, sizeof(Conflict));
    g_autoptr(DbRows) rows = db_query(hoard_db(location->hoard), "conflicts", "i", location->id);
    while (db_next(rows)) {
        Conflict conflict = {slot_make(db_int(rows, 0), db_string(rows, 2)),
                             slot_make(db_int(rows, 0), db_string(rows, 1)), db_int(rows, 3)};
        g_array_append_val(conflicts, conflict);
    }
    return conflicts;
}

guint64 conflicts_count(Hoard *hoard)
{
    return db_get_int(hoard_db(hoard), "count-conflicts", "");
}

void conflicts_prune(Hoard *hoard)
{
    db_run(hoard_db(hoard), "remove-settled-conflicts", "");
}
