#include "oracle/convergence.h"

#include <fcntl.h>
#include <string.h>

#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/reading.h"

#define MOST_SYNCS 3

/* For calls that were under way, and for the agent's own pauses. */
#define SETTLING_TIME (3 * MINUTE)

static char *compare_file(const Entry *entry)
{
    g_autofree char *path = g_build_filename(world->source, entry->path, NULL);
    g_autoptr(GBytes) content = files_read(AT_FDCWD, path);
    const Version *theirs = content != NULL ? versions_identify(content) : NULL;
    const Version *mine = reading_check(entry);
    while (mine != NULL && mine->is_damaged)
        mine = mine->parent;
    if (mine != NULL && mine == theirs)
        return NULL;
    return g_strdup_printf("%s is v%d in the view and v%d on the source", entry->path,
                           mine != NULL ? mine->number : -1, theirs != NULL ? theirs->number : -1);
}

static char *compare_trees(void)
{
    g_autoptr(GPtrArray) entries = agent_peek_all();
    g_autoptr(GPtrArray) items = files_list(world->source);
    for (guint i = 0; i < MAX(entries->len, items->len); i++) {
        const Entry *entry = i < entries->len ? entries->pdata[i] : NULL;
        const TreeItem *item = i < items->len ? items->pdata[i] : NULL;
        int order = entry == NULL ? 1 : item == NULL ? -1 : strcmp(entry->path, item->path);
        if (order > 0)
            return g_strdup_printf("%s is only on the source", item->path);
        if (order < 0 || entry->is_folder != item->is_folder)
            return g_strdup_printf("%s is only in the view", entry->path);
        if (entry->is_changed)
            return g_strdup_printf("%s is unsent", entry->path);
        char *difference = entry->is_folder ? NULL : compare_file(entry);
        if (difference != NULL)
            return difference;
    }
    return agent_count_changes() > 0 ? g_strdup("a deletion is unsent") : NULL;
}

void convergence_check(void)
{
    g_autofree char *difference = NULL;
    for (int i = 0; i < MOST_SYNCS; i++) {
        trace(TRACE_STEPS, "syncs for the last check");
        agent_vouch_for_source();
        g_free(difference);
        difference = agent_sync() ? compare_trees() : g_strdup("the sync fails");
        if (difference == NULL)
            return;
        scheduler_sleep(SETTLING_TIME);
    }
    violation("after %d syncs with no faults, %s", MOST_SYNCS, difference);
}

static gboolean has_content_at(gconstpointer entry, gconstpointer path)
{
    return g_strcmp0(((const Entry *)entry)->content_path, path) == 0;
}

void convergence_check_disk(void)
{
    scheduler_sleep(SETTLING_TIME);
    g_auto(Atomic) atomic = atomic_begin();
    g_autoptr(GPtrArray) entries = agent_peek_all();
    g_autofree char *folder = g_build_filename(world->disk, "locations", NULL);
    g_autoptr(GPtrArray) items = files_list(folder);
    for (guint i = 0; i < items->len; i++) {
        const TreeItem *item = items->pdata[i];
        g_autofree char *path = g_build_filename(folder, item->path, NULL);
        if (!item->is_folder &&
            !g_ptr_array_find_with_equal_func(entries, path, has_content_at, NULL))
            violation("%s is left on the disk", item->path);
    }
}
