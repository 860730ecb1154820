#include "oracle/survival.h"

#include <fcntl.h>
#include <string.h>

#include "machine/coverage.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/shared.h"
#include "machine/world.h"
#include "oracle/reading.h"

#define MOST_NAMES 1024
#define LONGEST_UNSYNCED (5 * SECOND)

typedef struct {
    gint64 id; /* 0 once it is forgotten */
    gint64 folder;
    char name[NAME_MAX + 1];
    gint64 time;
    int step;
    gboolean is_save;
} GoneName;

static struct {
    int count;
    GoneName all[MOST_NAMES];
} * names;

void survival_create(void)
{
    names = shared_new(sizeof *names);
}

static void add_present(GHashTable *present)
{
    g_autoptr(GPtrArray) entries = agent_peek_all();
    for (guint i = 0; i < entries->len; i++) {
        const Entry *entry = entries->pdata[i];
        if (entry->content_path != NULL || entry->is_symlink)
            g_hash_table_add(present, reading_peek(entry));
    }
    g_autoptr(GPtrArray) items = files_list(world->source);
    for (guint i = 0; i < items->len; i++) {
        const TreeItem *item = items->pdata[i];
        g_autofree char *path = g_build_filename(world->source, item->path, NULL);
        g_autoptr(GBytes) content = files_is_temporary(path) ? NULL : files_read(AT_FDCWD, path);
        if (content != NULL)
            g_hash_table_add(present, versions_identify(content));
    }
}

void survival_check_versions(void)
{
    g_auto(Atomic) atomic = atomic_begin();
    g_autoptr(GHashTable) safe = g_hash_table_new(NULL, NULL);
    add_present(safe);
    /* Newest first, since a version that is safe stands in for the one it was written over. */
    for (int i = versions_count(); i-- > 0;) {
        Version *version = versions_get(i);
        gboolean is_safe = g_hash_table_contains(safe, version) || version->deleted_in != 0 ||
                           version->is_forfeited || version->size == 0;
        if (!is_safe && version->is_promised)
            violation("v%d is neither in the view nor on the source", version->number);
        if (is_safe && !version->is_damaged)
            g_hash_table_add(safe, version->parent);
    }
}

void survival_forget_name(const Entry *entry)
{
    for (int i = 0; i < names->count; i++) {
        if (names->all[i].id == entry->id)
            names->all[i].id = 0;
    }
}

void survival_note_name_gone(const Entry *entry, gboolean is_save)
{
    /* Another conflict may put it there again. */
    if (strstr(files_name(entry->path), " (conflict ") != NULL)
        return;
    g_assert_cmpint(names->count, <, MOST_NAMES);
    GoneName *gone = &names->all[names->count++];
    *gone = (GoneName){entry->id, entry->folder, "", world->now, world->step, is_save};
    g_strlcpy(gone->name, files_name(entry->path), sizeof gone->name);
}

void survival_allow_return(gint64 folder, const char *name)
{
    for (GoneName *gone = names->all; gone < names->all + names->count; gone++) {
        if (gone->folder == folder && g_str_equal(gone->name, name))
            gone->id = 0;
    }
}

void survival_note_power_cut(gint64 calm_since)
{
    for (GoneName *gone = names->all; gone < names->all + names->count; gone++) {
        if (!gone->is_save && world->now - MAX(gone->time, calm_since) <= LONGEST_UNSYNCED)
            gone->id = 0;
    }
}

void survival_check_names(void)
{
    for (const GoneName *gone = names->all; gone < names->all + names->count; gone++) {
        if (gone->id == 0)
            continue;
        coverage_note(EVENT_LASTING_NAME_CHANGE);
        g_autoptr(Entry) entry = agent_peek_at(gone->folder, gone->name);
        if (entry != NULL && entry->id == gone->id)
            violation("%s is back, which the user renamed or deleted in step %d", entry->path,
                      gone->step);
    }
}
