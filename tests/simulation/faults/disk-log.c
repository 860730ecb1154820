#include "faults/disk-log.h"

#include <fcntl.h>

#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/shared.h"
#include "machine/world.h"

#define MOST_RECORDS (1 << 20)

static struct {
    Arena *data;
    int count;
    Record records[MOST_RECORDS];
} * disk_log;

void disk_log_create(void)
{
    disk_log = shared_new(sizeof *disk_log);
    disk_log->data = arena_new();
}

void disk_log_empty(void)
{
    disk_log->count = 0;
    arena_empty(disk_log->data);
}

static struct stat examine(int folder, const char *name)
{
    struct stat status;
    g_assert_no_errno(fstatat(folder, name, &status, AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW));
    return status;
}

static Name name_of(Place place)
{
    g_autofree char *folder = g_path_get_dirname(place.name);
    return (Name){examine(place.fd, folder).st_ino,
                  arena_copy_string(disk_log->data, files_name(place.name))};
}

static Record *append(RecordKind kind, const Place *place)
{
    g_assert_cmpint(disk_log->count, <, MOST_RECORDS);
    Record *record = &disk_log->records[disk_log->count++];
    struct stat status = place != NULL ? examine(place->fd, place->name) : (struct stat){0};
    *record = (Record){kind, world->now, status.st_ino, status.st_mode};
    return record;
}

static void note_new_name(const Call *call)
{
    /* Renaming a file over another link to itself does nothing. */
    struct stat left;
    if (call->kind == CALL_RENAME &&
        fstatat(call->from.fd, call->from.name, &left, AT_SYMLINK_NOFOLLOW) == 0)
        return;
    Record *record = append(RECORD_NAME, &call->place);
    record->added = name_of(call->place);
    if (call->kind == CALL_RENAME)
        record->removed = name_of(call->from);
    if (!S_ISLNK(record->mode))
        return;
    g_autoptr(GBytes) target = files_read(call->place.fd, call->place.name);
    record->length = (gint64)g_bytes_get_size(target);
    record->data = arena_copy(disk_log->data, g_bytes_get_data(target, NULL), record->length);
}

void disk_log_note(const Call *call)
{
    g_auto(Atomic) atomic = atomic_begin();
    if (call->kind == CALL_SYNC || call->kind == CALL_SYNC_ALL) {
        append(RECORD_SYNC, call->kind == CALL_SYNC ? &call->place : NULL)->time = call->start;
    } else if (call->kind == CALL_WRITE) {
        Record *record = append(RECORD_WRITE, &call->place);
        record->data = arena_copy(disk_log->data, call->data, call->result);
        record->offset = call->offset;
        record->length = call->result;
    } else if (call->kind == CALL_RESIZE) {
        append(RECORD_RESIZE, &call->place)->length = call->length;
    } else if (call->kind == CALL_REMOVE) {
        append(RECORD_NAME, NULL)->removed = name_of(call->place);
    } else if (call->kind >= CALL_CREATE) {
        note_new_name(call);
    }
}

void disk_log_note_failed_sync(const Call *call)
{
    g_auto(Atomic) atomic = atomic_begin();
    append(RECORD_FAILED_SYNC, &call->place);
}

const Record *disk_log_records(int *count)
{
    *count = disk_log->count;
    return disk_log->records;
}
