#include "hoard/index/pins.h"

#include "base/path.h"

GStrv pins_list(Hoard *hoard)
{
    return hoard_collect_strings(db_query(hoard_db(hoard), "pins", ""));
}

void pins_add(Location *location, const char *path)
{
    db_run(hoard_db(location->hoard), "pin", "si", path, location->id);
}

gboolean pins_remove(Hoard *hoard, const char *path)
{
    return db_run(hoard_db(hoard), "unpin", "s", path) > 0;
}

void pins_move(Location *location, const char *from, const char *to)
{
    g_auto(GStrv) pins = pins_list(location->hoard);
    for (char **pin = pins; from != NULL && to != NULL && *pin != NULL; pin++) {
        const char *below = path_below(*pin, from);
        if (below == NULL)
            continue;
        g_autofree char *moved = path_join(to, below);
        pins_remove(location->hoard, *pin);
        pins_add(location, moved);
    }
}

gboolean pins_touch(Location *location, const Node *node)
{
    g_autofree char *path = location_path_of(location, node);
    g_autoptr(DbRows) rows = db_query(hoard_db(location->hoard), "pins", "");
    while (path != NULL && db_next(rows)) {
        if (path_overlaps(path, db_string(rows, 0)))
            return TRUE;
    }
    return FALSE;
}

const char *pins_find_cover(const char *const *pins, const char *path)
{
    for (; *pins != NULL; pins++) {
        const char *below = path_below(path, *pins);
        if (below != NULL && *below != '\0')
            return *pins;
    }
    return NULL;
}

guint64 pins_bytes(Hoard *hoard)
{
    g_auto(GStrv) pins = pins_list(hoard);
    guint64 bytes = 0;
    for (char **pin = pins; *pin != NULL; pin++) {
        if (pins_find_cover((const char *const *)pins, *pin) == NULL)
            bytes += readiness_of(hoard, *pin).bytes;
    }
    return bytes;
}

Readiness readiness_of(Hoard *hoard, const char *path)
{
    Node node;
    g_autoptr(DbRows) rows = location_load_node(hoard, path, &node) != NULL
                                 ? db_query(hoard_db(hoard), "bytes-below", "i", node.id)
                                 : db_query(hoard_db(hoard), "delegated-bytes-below", "s", path);
    if (!db_next(rows))
        return (Readiness){0};
    return (Readiness){TRUE, db_int(rows, 0), db_int(rows, 1), db_int(rows, 2)};
}
