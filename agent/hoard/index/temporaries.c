#include "hoard/index/temporaries.h"

#include <string.h>

#include "source/common/names.h"

static char *own_prefix(const Hoard *hoard)
{
    return g_strdup_printf(OWN_NAME_PREFIX "%08x", hoard->upload_mark);
}

char *temporaries_make_name(const Hoard *hoard)
{
    g_autofree char *prefix = own_prefix(hoard);
    g_autofree char *name = name_make_temporary();
    return g_strconcat(prefix, name + strlen(prefix), NULL);
}

gboolean temporaries_is_own(const Hoard *hoard, const char *name)
{
    g_autofree char *prefix = name_is_temporary(name) ? own_prefix(hoard) : NULL;
    return prefix != NULL && g_str_has_prefix(name, prefix);
}

gboolean temporaries_add(Location *location, const Temporary *temporary)
{
    return db_run(hoard_db(location->hoard), "add-temporary", "iits", location->id,
                  temporary->slot.parent, temporary->slot.name, temporary->first_path) > 0;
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
