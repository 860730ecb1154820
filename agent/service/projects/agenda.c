#include "service/projects/agenda.h"

#include <string.h>

#include "investigate/investigator.h"
#include "learn/common/names.h"

#define WAITING_MOST 50000

typedef struct {
    Nudge nudge;
    char path[];
} Item;

struct Agenda {
    GHashTable *by_path;
    GQueue items;
};

Agenda *agenda_new(void)
{
    Agenda *agenda = g_new(Agenda, 1);
    *agenda = (Agenda){g_hash_table_new(g_str_hash, g_str_equal), G_QUEUE_INIT};
    return agenda;
}

void agenda_free(Agenda *agenda)
{
    g_hash_table_unref(agenda->by_path);
    g_queue_clear_full(&agenda->items, g_free);
    g_free(agenda);
}

void agenda_add(Agenda *agenda, const char *path, Nudge nudge)
{
    Item *item = g_hash_table_lookup(agenda->by_path, path);
    if (item != NULL) {
        item->nudge |= nudge;
        return;
    }
    if (agenda->items.length >= WAITING_MOST)
        return;
    gsize size = strlen(path) + 1;
    item = g_malloc(sizeof *item + size);
    item->nudge = nudge;
    memcpy(item->path, path, size);
    g_hash_table_insert(agenda->by_path, item->path, item);
    if (investigator_for(path) == investigate_c_includes)
        g_queue_push_tail(&agenda->items, item);
    else
        g_queue_push_head(&agenda->items, item);
}

char *agenda_take(Agenda *agenda, Nudge *nudge)
{
    g_autofree Item *item = g_queue_pop_head(&agenda->items);
    if (item == NULL)
        return NULL;
    g_hash_table_remove(agenda->by_path, item->path);
    *nudge = item->nudge;
    return g_strdup(item->path);
}

gboolean agenda_is_empty(const Agenda *agenda)
{
    return agenda->items.length == 0;
}

void agenda_absorb(Agenda *agenda, Agenda *other)
{
    Nudge nudge = 0;
    for (char *path; (path = agenda_take(other, &nudge)) != NULL; g_free(path))
        agenda_add(agenda, path, nudge);
}

void agenda_drop_within(Agenda *agenda, const char *folder)
{
    g_autoptr(Agenda) kept = agenda_new();
    Nudge nudge = 0;
    for (char *path; (path = agenda_take(agenda, &nudge)) != NULL; g_free(path))
        if (!names_is_within(path, folder))
            agenda_add(kept, path, nudge);
    agenda_absorb(agenda, kept);
}
