#include "observe/reporter.h"

#include <unistd.h>

struct Reporter {
    Coverage *coverage;
    AccessFunc sink;
    gpointer user_data;
    int own_pid;
    ReporterCounts counts;
    Processes *processes;

    /* Of the event in hand. A path is empty if it is not observed. */
    Volume *volume;
    GString *path;
    GString *target;
    gint64 entries;
};

Reporter *reporter_new(Coverage *coverage, Processes *processes, AccessFunc sink,
                       gpointer user_data)
{
    Reporter *reporter = g_new0(Reporter, 1);
    reporter->coverage = coverage;
    reporter->processes = processes;
    reporter->sink = sink;
    reporter->user_data = user_data;
    reporter->own_pid = getpid();
    reporter->path = g_string_new(NULL);
    reporter->target = g_string_new(NULL);
    return reporter;
}

void reporter_free(Reporter *reporter)
{
    g_string_free(reporter->path, TRUE);
    g_string_free(reporter->target, TRUE);
    g_free(reporter);
}

ReporterCounts reporter_get_counts(const Reporter *reporter)
{
    return reporter->counts;
}

static Folder *locate(const Reporter *reporter, const EventPlace *place, GString *path)
{
    Folder *folder =
        place->folder.length > 0 ? volume_find(reporter->volume, &place->folder) : NULL;
    if (folder != NULL)
        folder_write_path(folder, place->name, path);
    else
        g_string_truncate(path, 0);
    return folder;
}

static void count_entries(EventMask mask, Folder *folder, Folder *destination)
{
    if (folder != NULL && (mask & EVENT_CREATE))
        folder->entries++;
    if (folder != NULL && (mask & (EVENT_DELETE | EVENT_RENAME)) && folder->entries > 0)
        folder->entries--;
    if (destination != NULL)
        destination->entries++;
}

static void follow_subfolder(Coverage *coverage, const Event *event, Folder *parent,
                             Folder *destination)
{
    const char *name = event->place.name;
    Folder *child = parent != NULL ? folder_find(&coverage->tree, parent, name) : NULL;
    if (event->mask & EVENT_RENAME) {
        coverage_move(coverage, child, destination, event->target.name);
        /* An exchange reads as two renames, and leaves a directory under the old name. */
        if (parent != NULL && parent->volume != NULL)
            coverage_add_child(coverage, parent, name, FALSE);
        return;
    }
    if ((event->mask & EVENT_DELETE) && child != NULL)
        coverage_forget(coverage, child);
    if ((event->mask & EVENT_CREATE) && parent != NULL)
        coverage_add_child(coverage, parent, name, FALSE);
}

/* Finds the event's paths, then applies it to the tree. */
static void follow(Reporter *reporter, const Event *event)
{
    Coverage *coverage = reporter->coverage;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&coverage->lock);
    Folder *folder = locate(reporter, &event->place, reporter->path);
    Folder *destination = locate(reporter, &event->target, reporter->target);
    reporter->entries =
        folder != NULL && folder->is_listed ? (gint64)folder->entries : ACCESS_SIZE_UNKNOWN;
    count_entries(event->mask, folder, destination);

    if (event->mask & EVENT_OVERFLOW) {
        reporter->counts.overflows++;
        reporter->volume->has_overflowed = TRUE;
    } else if (folder != NULL && event->place.name == NULL) {
        if ((event->mask & EVENT_LEFT) && folder->is_anchor)
            volume_enqueue(folder);
    } else if (event->mask & EVENT_FOLDER) {
        follow_subfolder(coverage, event, folder, destination);
    }
}

static gboolean has_own_name(const EventPlace *place)
{
    return place->name != NULL && g_str_has_prefix(place->name, OWN_NAME_PREFIX);
}

static gboolean is_own(const Reporter *reporter, const Event *event, const char *path)
{
    if (event->pid == reporter->own_pid || has_own_name(&event->place) ||
        has_own_name(&event->target))
        return TRUE;
    gboolean changes = event->mask & (EVENT_WRITTEN | EVENT_CREATE | EVENT_DELETE | EVENT_RENAME);
    return !reporter->volume->backend->knows_own_events &&
           own_uses_cover(reporter->coverage->own_uses, path,
                          changes ? OWN_USE_CHANGE : OWN_USE_READ);
}

static void emit(Reporter *reporter, Access access, AccessOp op, AccessFlags flags)
{
    access.op = op;
    access.flags |= flags;
    reporter->counts.accesses++;
    reporter->sink(&access, reporter->user_data);
}

static void emit_rename(Reporter *reporter, Access access)
{
    if (reporter->path->len == 0) {
        emit(reporter, access, ACCESS_CREATE, 0);
    } else if (reporter->target->len == 0) {
        emit(reporter, access, ACCESS_DELETE, 0);
    } else {
        access.target = reporter->target->str;
        emit(reporter, access, ACCESS_RENAME, 0);
    }
}

static void emit_use(Reporter *reporter, Access access, EventMask mask)
{
    AccessFlags written = mask & EVENT_WRITTEN ? ACCESS_FLAG_WRITTEN : 0;
    if (mask & EVENT_EXEC) {
        /* A file that was written and run in one merged event was written first. */
        if (written != 0)
            emit(reporter, access, ACCESS_USE, written);
        emit(reporter, access, ACCESS_EXEC, 0);
        if (written == 0 && (mask & EVENT_CLOSE))
            emit(reporter, access, ACCESS_CLOSE, 0);
    } else if (mask & EVENT_CLOSE) {
        emit(reporter, access, mask & EVENT_OPEN ? ACCESS_USE : ACCESS_CLOSE, written);
    } else if (mask & EVENT_OPEN) {
        emit(reporter, access, ACCESS_OPEN, 0);
    }
}

static void emit_all(Reporter *reporter, Access access, EventMask mask)
{
    if ((mask & EVENT_FOLDER) && (mask & EVENT_OPEN)) {
        access.size = reporter->entries;
        emit(reporter, access, ACCESS_READDIR, 0);
        return;
    }
    access.flags = mask & EVENT_FOLDER ? ACCESS_FLAG_FOLDER : 0;
    if (mask & EVENT_RENAME)
        emit_rename(reporter, access);
    if (mask & EVENT_CREATE)
        emit(reporter, access, ACCESS_CREATE, 0);
    if (!(mask & EVENT_FOLDER))
        emit_use(reporter, access, mask);
    if (mask & EVENT_DELETE)
        emit(reporter, access, ACCESS_DELETE, 0);
}

static void handle_event(const Event *event, gpointer data)
{
    Reporter *reporter = data;
    follow(reporter, event);
    const char *path = reporter->path->len > 0 ? reporter->path->str : reporter->target->str;
    if (*path == '\0' || is_own(reporter, event, path))
        return;

    Access access = {
        .time_us = g_get_real_time(),
        .pid = event->pid,
        .size = ACCESS_SIZE_UNKNOWN,
        .path = path,
    };
    if (processes_identify(reporter->processes, &access))
        emit_all(reporter, access, event->mask);
}

/* Bounded, so that a flood on one volume starves neither the others nor a flush. */
guint reporter_drain(Reporter *reporter, Volume *volume)
{
    reporter->volume = volume;
    guint total = 0;
    for (guint count = 1; count > 0 && total <= volume->queue_capacity; total += count)
        count = volume->backend->read(volume->queue, handle_event, reporter);
    return total;
}
