#include "actors/damage.h"

#include <fcntl.h>
#include <unistd.h>

#include "actors/user-files.h"
#include "machine/coverage.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/reading.h"
#include "oracle/survival.h"

#define DAMAGED_BYTES 16

/* One with local content that no program has open, or NULL. */
static Entry *choose_victim(gboolean is_unsent)
{
    g_autoptr(GPtrArray) entries = agent_peek_all();
    guint chosen = 0;
    int count = 0;
    for (guint i = 0; i < entries->len; i++) {
        const Entry *entry = entries->pdata[i];
        if (entry->content_path != NULL && entry->is_unsent == is_unsent && !entry->is_symlink &&
            !user_has_open(entry->id) && random_one_in(++count))
            chosen = i;
    }
    return count > 0 ? g_ptr_array_steal_index(entries, chosen) : NULL;
}

static gboolean has_replaced(const Version *version, const Version *older)
{
    for (int i = 0; version != NULL && i < versions_count(); i++) {
        if (version == older)
            return TRUE;
        version = version->displaced != NULL ? version->displaced : version->parent;
    }
    return FALSE;
}

/* To save one file over another is no wish to be left with neither. */
static void protect_replaced(const Entry *entry, const Version *lost)
{
    g_autofree char *path = g_build_filename(world->source, entry->path, NULL);
    g_autoptr(GBytes) content = files_read(AT_FDCWD, path);
    Version *older = content != NULL ? versions_identify(content) : NULL;
    if (older == NULL || older == lost || !has_replaced(lost, older))
        return;
    older->deleted_in = 0;
    older->is_overwritten = older->is_forfeited = TRUE;
}

void damage_lose_unsent_file(void)
{
    g_auto(Atomic) atomic = atomic_begin();
    g_autoptr(Entry) entry = choose_victim(TRUE);
    Version *version = reading_peek(entry);
    if (version == NULL || unlink(entry->content_path) != 0)
        return;
    version->is_forfeited = TRUE;
    version->lost_from = entry->id;
    protect_replaced(entry, version);
    survival_allow_return(entry->folder, files_name(entry->path));
    coverage_note(EVENT_LOST_UNSENT_FILE);
    trace(TRACE_STEPS, "damage: loses v%d, the unsent content of %s", version->number, entry->path);
}

void damage_spoil_copy(void)
{
    g_auto(Atomic) atomic = atomic_begin();
    g_autoptr(Entry) entry = choose_victim(FALSE);
    Version *version = reading_peek(entry);
    int fd = version != NULL && version->size >= DAMAGED_BYTES
                 ? open(entry->content_path, O_RDWR | O_CLOEXEC)
                 : -1;
    if (fd < 0)
        return;
    g_autoptr(GBytes) noise = versions_invent(DAMAGED_BYTES);
    gint64 offset = random_between(0, (gint64)version->size - DAMAGED_BYTES);
    g_assert_cmpint(pwrite(fd, g_bytes_get_data(noise, NULL), DAMAGED_BYTES, offset), ==,
                    DAMAGED_BYTES);
    /* A disk that rots gives no sign in the file's times, as a stray program does. */
    struct timespec later = world_time(world->now + SECOND);
    if (random_one_in(2))
        g_assert_no_errno(futimens(fd, (struct timespec[]){later, later}));
    g_assert_no_errno(fsync(fd));
    close(fd);
    g_autoptr(GBytes) content = files_read(AT_FDCWD, entry->content_path);
    Version *damaged = versions_add(content, version);
    damaged->is_damaged = TRUE;
    coverage_note(EVENT_DAMAGED_COPY);
    trace(TRACE_STEPS, "damage: turns the copy of %s into v%d", entry->path, damaged->number);
}
