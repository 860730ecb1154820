#include "actors/user-files.h"

#include <fcntl.h>
#include <string.h>

#include "actors/browsing.h"
#include "actors/choices.h"
#include "machine/coverage.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/reading.h"

#define MOST_OPEN_FILES 3
#define WRITE_BYTES ((gint64)128 << 10)
#define SMALLEST_WRITE 16

typedef struct {
    AgentFile *file;
    char *path;
    gboolean is_writer;
    Version *written; /* by the last write */
    gboolean has_failed;
    gboolean is_deleted;
} Handle;

static GSList *handles;

static Handle *find_handle(gint64 id, gboolean needs_writer)
{
    for (const GSList *item = handles; item != NULL; item = item->next) {
        Handle *handle = item->data;
        if (agent_file_id(handle->file) == id && (handle->is_writer || !needs_writer))
            return handle;
    }
    return NULL;
}

gboolean user_has_open(gint64 id)
{
    return find_handle(id, FALSE) != NULL;
}

Version *user_open_version(gint64 id)
{
    const Handle *handle = find_handle(id, TRUE);
    return handle != NULL ? handle->written : NULL;
}

void user_note_deleted(gint64 id)
{
    Handle *handle = find_handle(id, TRUE);
    if (handle != NULL)
        handle->is_deleted = TRUE;
}

static Handle *handle_new(AgentFile *file, const char *path, gboolean is_writer)
{
    Handle handle = {file, g_strdup(path), is_writer};
    handles = g_slist_prepend(handles, g_memdup2(&handle, sizeof handle));
    return handles->data;
}

static gboolean acknowledge(Handle *handle, int error)
{
    handle->has_failed |= !browsing_succeeds(error);
    if (error != 0 && handle->written != NULL && handle->written->is_in_place)
        handle->written->is_unsyncable = !handle->written->is_promised;
    if (handle->has_failed || handle->written == NULL || handle->written->is_unsyncable)
        return FALSE;
    if (!handle->written->is_promised) {
        trace(TRACE_STEPS, "  v%d is acknowledged", handle->written->number);
        coverage_note(EVENT_ACKNOWLEDGED);
    }
    handle->written->is_promised = TRUE;
    return TRUE;
}

static void handle_free(Handle *handle)
{
    handles = g_slist_remove(handles, handle);
    agent_release(handle->file);
    g_free(handle->path);
    g_free(handle);
}

/* As on any disk, they would see what a writer that has failed leaves. */
static void close_readers(gint64 id)
{
    for (Handle *reader = NULL; (reader = find_handle(id, FALSE)) != NULL;)
        handle_free(reader);
}

static gboolean handle_close(Handle *handle)
{
    gint64 id = agent_file_id(handle->file);
    gboolean is_saved = acknowledge(handle, agent_flush(handle->file));
    gboolean has_failed = handle->has_failed;
    handle_free(handle);
    if (has_failed)
        close_readers(id);
    return is_saved;
}

static void close_or_keep(Handle *handle)
{
    if (handle->is_writer && !handle->has_failed && random_one_in(4))
        acknowledge(handle, agent_fsync(handle->file));
    if (handle->has_failed || g_slist_length(handles) > MOST_OPEN_FILES || !random_one_in(6))
        handle_close(handle);
    else
        trace(TRACE_STEPS, "  keeps it open");
}

/* Half a file counts as a version only if a failed write leaves nothing better. */
static void write_afresh(Handle *handle, Version *parent, gboolean has_content)
{
    gint64 size = (gint64)choose_size();
    g_autoptr(GBytes) content = versions_invent(size);
    const char *bytes = g_bytes_get_data(content, NULL);
    gint64 piece = size >= 2 * SMALLEST_WRITE && random_one_in(2) ? size / 2 : size;
    gint64 done = 0;
    while (done < size && !handle->has_failed) {
        gint64 length = MIN(MIN(piece, WRITE_BYTES), size - done);
        handle->has_failed =
            !browsing_succeeds(agent_write(handle->file, bytes + done, length, done));
        done += handle->has_failed ? 0 : length;
    }
    if (handle->has_failed && has_content)
        return;
    g_autoptr(GBytes) written = g_bytes_new_from_bytes(content, 0, done);
    handle->written = versions_add(written, parent);
    if (parent != NULL)
        parent->is_overwritten = TRUE;
    trace(TRACE_STEPS, "  writes v%d (%zu bytes)", handle->written->number, handle->written->size);
}

static Handle *create(const Entry *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder->path, name, NULL);
    trace(TRACE_STEPS, "user: creates %s", path);
    AgentFile *file = NULL;
    if (!browsing_succeeds(agent_create(folder->id, name, &file)))
        return NULL;
    Handle *handle = handle_new(file, path, TRUE);
    write_afresh(handle, NULL, FALSE);
    return handle;
}

gboolean user_write_new(const Entry *folder, const char *name)
{
    Handle *handle = create(folder, name);
    return handle != NULL && handle_close(handle);
}

static Handle *open_entry(const Entry *entry, int flags, const char *verb)
{
    if (entry == NULL || entry->is_folder || entry->is_symlink || find_handle(entry->id, TRUE))
        return NULL;
    trace(TRACE_STEPS, "user: %s %s", verb, entry->path);
    AgentFile *file = NULL;
    if (browsing_succeeds(agent_open(entry->id, flags, &file)))
        return handle_new(file, entry->path, flags != O_RDONLY);
    if (flags == O_RDONLY)
        coverage_note(EVENT_REFUSED_READ);
    if (flags & O_TRUNC)
        close_readers(entry->id);
    return NULL;
}

/* Once it is open for writing, the view takes in no other version. */
static Version *peek_open(const Handle *handle)
{
    g_auto(Atomic) atomic = atomic_begin();
    g_autoptr(Entry) entry = agent_peek(agent_file_id(handle->file));
    return reading_peek(entry);
}

void user_write(void)
{
    g_autoptr(Entry) folder = browsing_find_folder();
    if (folder == NULL)
        return;
    const char *name = choose_name(FALSE);
    agent_look_up(folder->id, name);
    g_autoptr(Entry) entry = agent_peek_at(folder->id, name);
    Handle *handle =
        entry == NULL ? create(folder, name) : open_entry(entry, O_RDWR | O_TRUNC, "overwrites");
    if (handle == NULL)
        return;
    if (entry != NULL) {
        Version *parent = peek_open(handle);
        write_afresh(handle, parent, parent != NULL && parent->size > 0);
    }
    close_or_keep(handle);
}

static Version *patch(Version *parent, gint64 offset, GBytes *piece, gint64 size)
{
    guint8 *bytes = g_malloc(size);
    memcpy(bytes, parent->bytes, MIN((gsize)size, parent->size));
    if (piece != NULL)
        memcpy(bytes + offset, g_bytes_get_data(piece, NULL), g_bytes_get_size(piece));
    g_autoptr(GBytes) content = g_bytes_new_take(bytes, size);
    int count = versions_count();
    Version *version = versions_add(content, parent);
    version->is_in_place |= version->number == count;
    version->is_unsyncable |= parent->is_unsyncable;
    parent->is_overwritten = TRUE;
    return version;
}

static void change_in_place(Handle *handle)
{
    Version *parent = reading_check_open(handle->file, handle->path);
    while (parent != NULL && parent->is_damaged)
        parent = parent->parent;
    if (parent == NULL || handle->is_deleted)
        return;
    gint64 size = (gint64)parent->size;
    int error = 0;
    if (size > 2 * SMALLEST_WRITE && random_one_in(6)) {
        size = random_between(SMALLEST_WRITE, size - 1);
        handle->written = patch(parent, 0, NULL, size);
        trace(TRACE_STEPS, "  truncates it, which gives v%d", handle->written->number);
        error = agent_truncate(handle->file, size);
    } else {
        gint64 offset = random_one_in(2) ? size : random_between(0, size);
        gint64 length = random_scaled(SMALLEST_WRITE, 4096);
        g_autoptr(GBytes) piece = versions_invent(length);
        handle->written = patch(parent, offset, piece, MAX(size, offset + length));
        trace(TRACE_STEPS, "  writes in place, which gives v%d", handle->written->number);
        error = agent_write(handle->file, g_bytes_get_data(piece, NULL), length, offset);
    }
    handle->has_failed |= !browsing_succeeds(error);
}

void user_edit(void)
{
    g_autoptr(Entry) entry = browsing_find_file();
    Handle *handle = open_entry(entry, O_RDWR, "edits");
    if (handle == NULL)
        return;
    change_in_place(handle);
    close_or_keep(handle);
}

void user_read(void)
{
    g_autoptr(Entry) entry = browsing_find_file();
    Handle *handle = open_entry(entry, O_RDONLY, "reads");
    if (handle == NULL)
        return;
    reading_check_open(handle->file, handle->path);
    close_or_keep(handle);
}

void user_go_on_with_open_file(void)
{
    if (handles == NULL)
        return;
    Handle *handle = g_slist_nth_data(handles, random_below(g_slist_length(handles)));
    trace(TRACE_STEPS, "user: goes on with %s", handle->path);
    if (handle->is_writer && random_one_in(2))
        change_in_place(handle);
    else
        reading_check_open(handle->file, handle->path);
    close_or_keep(handle);
}

void user_close_all(void)
{
    while (handles != NULL) {
        trace(TRACE_STEPS, "user: closes %s", ((Handle *)handles->data)->path);
        handle_close(handles->data);
    }
}
