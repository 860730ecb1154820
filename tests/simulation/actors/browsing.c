#include "actors/browsing.h"

#include <string.h>

#include "machine/world.h"

#define MOST_ATTEMPTS 4

static Entry *find_in(gint64 folder)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    if (agent_list(folder, names) != 0 || names->len == 0)
        return NULL;
    const char *name = names->pdata[random_below(names->len)];
    return agent_look_up(folder, name) == 0 ? agent_peek_at(folder, name) : NULL;
}

Entry *browsing_find_folder(void)
{
    Entry *folder = agent_peek(agent_root());
    while (folder != NULL && !random_one_in(3)) {
        g_autoptr(Entry) entry = find_in(folder->id);
        if (entry == NULL || !entry->is_folder)
            continue;
        entry_free(folder);
        folder = g_steal_pointer(&entry);
    }
    return folder;
}

Entry *browsing_find_entry(void)
{
    g_autoptr(Entry) folder = browsing_find_folder();
    return folder != NULL ? find_in(folder->id) : NULL;
}

Entry *browsing_find_file(void)
{
    for (int i = 0; i < MOST_ATTEMPTS; i++) {
        g_autoptr(Entry) entry = browsing_find_entry();
        if (entry != NULL && !entry->is_folder && !entry->is_symlink)
            return g_steal_pointer(&entry);
    }
    return NULL;
}

gboolean browsing_succeeds(int error)
{
    if (error != 0)
        trace(TRACE_STEPS, "  fails with %s", strerrorname_np(error));
    return error == 0;
}
