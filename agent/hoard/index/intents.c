#include "hoard/index/intents.h"

void intents_add(Location *location, const Intent *intent)
{
    db_run(hoard_db(location->hoard), "add-intent", "iidistt", intent->node, location->id,
           (int)intent->kind, intent->slot.parent, intent->slot.name, intent->temporary,
           intent->digest.hex);
}

void intents_remove(Hoard *hoard, gint64 node)
{
    db_run(hoard_db(hoard), "remove-intent", "i", node);
}

GArray *intents_list(Location *location)
{
    GArray *intents = g_array_new(FALSE, FALSE, sizeof(Intent));
    g_autoptr(DbRows) rows = db_query(hoard_db(location->hoard), "intents", "i", location->id);
    while (db_next(rows)) {
        Intent intent = {db_int(rows, 0), (IntentKind)db_int(rows, 2),
                         slot_make(db_int(rows, 3), db_string(rows, 4))};
        g_strlcpy(intent.temporary, db_string(rows, 5), sizeof intent.temporary);
        g_strlcpy(intent.digest.hex, db_string(rows, 6), sizeof intent.digest.hex);
        g_array_append_val(intents, intent);
    }
    return intents;
}

gboolean intents_has(Hoard *hoard, gint64 node)
{
    return db_get_int(hoard_db(hoard), "has-intent", "i", node) != 0;
}

gboolean intents_has_at(Hoard *hoard, const Slot *slot)
{
    return db_get_int(hoard_db(hoard), "has-intent-at", "is", slot->parent, slot->name) != 0;
}

gboolean intents_has_move(Location *location)
{
    return db_get_int(hoard_db(location->hoard), "has-intent-of-kind", "id", location->id,
                      INTENT_MOVE) != 0;
}
