#include "hoard/index/temporaries.h"

void temporaries_add(Location *location, const Temporary *temporary)
{
    db_run(hoard_db(location->hoard), "add-temporary", "iits", location->id, temporary->slot.parent,
           temporary->slot.name, temporary->first_path);
}

void temporaries_remove(Hoard *hoard, const char *name)
{
    db_run(hoard_db(hoard), "remove-temporary", "t", name);
}

gboolean temporaries_has_in(Hoard *hoard, gint64 folder)
{
    return db_get_int(hoard_db(hoard), "has-temporary", "i", folder) != 0;
}

static void temporary_clear(gpointer data)
{
    g_free(((Temporary *)data)->first_path);
}

GArray *temporaries_list(Location *location)
{
    GArray *temporaries = g_array_new(FALSE, FALSE, sizeof(Temporary));
    g_array_set_clear_func(temporaries, temporary_clear);
    g_autoptr(DbRows) rows = db_query(hoard_db(location->hoard), "temporaries", "i", location->id);
    while (db_next(rows)) {
        Temporary temporary = {slot_make(db_int(rows, 0), db_string(rows, 1)),
                               g_strdup(db_string(rows, 2))};
        g_array_append_val(temporaries, temporary);
    }
    return temporaries;
}
