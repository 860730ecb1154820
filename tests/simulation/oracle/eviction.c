#include "oracle/eviction.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "agent.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/versions.h"

/* The size of its local content, or -1. */
static gint64 local_size(const Entry *entry)
{
    g_auto(Atomic) atomic = atomic_begin();
    struct stat status;
    gboolean is_there = entry->content_path != NULL && stat(entry->content_path, &status) == 0;
    return is_there ? status.st_size : -1;
}

static gboolean has_sound_content(const Entry *entry)
{
    g_autoptr(GBytes) content =
        entry->content_path != NULL ? files_read(AT_FDCWD, entry->content_path) : NULL;
    const Version *version = content != NULL ? versions_identify(content) : NULL;
    return version != NULL && !version->is_damaged;
}

/* What the test has removed or damaged counts as not hoarded. */
static GPtrArray *look(void)
{
    g_auto(Atomic) atomic = atomic_begin();
    GPtrArray *entries = agent_peek_all();
    for (guint i = 0; i < entries->len; i++) {
        Entry *entry = entries->pdata[i];
        if (!has_sound_content(entry))
            g_clear_pointer(&entry->content_path, g_free);
    }
    return entries;
}

static gboolean has_id(gconstpointer entry, gconstpointer other)
{
    return ((const Entry *)entry)->id == ((const Entry *)other)->id;
}

void eviction_check_fill(const char *const *wanted_paths, gboolean (*is_open)(gint64 id))
{
    g_autoptr(GPtrArray) before = look();
    gboolean is_filled = agent_fill(wanted_paths);
    g_auto(Atomic) atomic = atomic_begin();
    g_autoptr(GPtrArray) after = look();
    guint64 evictable_bytes = 0;
    for (guint i = 0; i < after->len; i++) {
        const Entry *entry = after->pdata[i];
        guint index = 0;
        if (!g_ptr_array_find_with_equal_func(before, entry, has_id, &index))
            continue;
        const Entry *earlier = before->pdata[index];
        gboolean is_kept = is_open(entry->id) || (earlier->is_pinned && entry->is_pinned) ||
                           (earlier->is_unsent && entry->is_changed);
        if (is_kept && earlier->content_path != NULL && entry->content_path == NULL)
            violation("%s was evicted, though it is pinned, open or unsent", entry->path);
        if (!is_kept && !earlier->is_pinned && !entry->is_pinned && !earlier->is_held &&
            !entry->is_held && local_size(entry) > 0) {
            evictable_bytes += local_size(entry);
            trace(TRACE_CALLS, "    %s stays, with %" G_GINT64_FORMAT " bytes", entry->path,
                  local_size(entry));
        }
    }
    if (is_filled && evictable_bytes > agent_get_budget())
        violation("after a fill, copies that could go take %" G_GUINT64_FORMAT
                  " bytes of a budget of %" G_GUINT64_FORMAT,
                  evictable_bytes, agent_get_budget());
}
