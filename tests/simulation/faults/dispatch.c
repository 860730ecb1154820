#include "faults/dispatch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "faults/change-times.h"
#include "faults/crash.h"
#include "faults/disk-log.h"
#include "faults/fake-disk.h"
#include "faults/fake-source.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/source-guard.h"

#define FD_LINKS "/proc/thread-self/fd/"

typedef struct {
    Area area;
    char path[];
} Opened;

/* By inode, which a duplicate of the descriptor shares. */
static GHashTable *opened_files;

static gpointer inode_key(int fd)
{
    g_auto(Atomic) atomic = atomic_begin();
    struct stat status;
    return fstat(fd, &status) == 0 ? GSIZE_TO_POINTER(status.st_ino ^ (status.st_dev << 40)) : NULL;
}

static void remember_opened(const Call *call)
{
    gsize length = strlen(call->path) + 1;
    Opened *opened = g_malloc(sizeof *opened + length);
    opened->area = call->area;
    memcpy(opened->path, call->path, length);
    if (opened_files == NULL)
        opened_files = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_hash_table_insert(opened_files, inode_key((int)call->result), opened);
}

static gboolean locate_below(Call *call, Area area, const char *root)
{
    const char *name = call->place.name;
    gsize length = strlen(root);
    if (strncmp(name, root, length) != 0)
        return FALSE;
    call->area = area;
    g_strlcpy(call->path, name + length + (name[length] == '/'), sizeof call->path);
    return TRUE;
}

void dispatch_locate(Call *call)
{
    Place place = call->place;
    if (g_str_has_prefix(place.name, FD_LINKS))
        place = (Place){(int)strtol(place.name + strlen(FD_LINKS), NULL, 10), ""};
    if (*place.name == '/') {
        if (!locate_below(call, AREA_SOURCE, world->source))
            locate_below(call, AREA_DISK, world->disk);
        return;
    }
    const Opened *opened =
        opened_files != NULL ? g_hash_table_lookup(opened_files, inode_key(place.fd)) : NULL;
    if (opened == NULL)
        return;
    call->area = opened->area;
    g_strlcpy(call->path, opened->path, sizeof call->path);
    if (*place.name == '\0' || g_str_equal(place.name, "."))
        return;
    if (*call->path != '\0')
        g_strlcat(call->path, "/", sizeof call->path);
    g_strlcat(call->path, place.name, sizeof call->path);
}

/* The kernel would give the real time. */
static void set_time(const Call *call)
{
    g_auto(Atomic) atomic = atomic_begin();
    struct timespec times[] = {world_time(world->now), world_time(world->now)};
    if (call->kind == CALL_CREATE || call->kind == CALL_SYMLINK)
        utimensat(call->place.fd, call->place.name, times, AT_SYMLINK_NOFOLLOW);
    else if (call->kind == CALL_WRITE || call->kind == CALL_RESIZE)
        futimens(call->place.fd, times);
    if (call_is_change(call) && call->kind != CALL_REMOVE)
        change_times_touch(call->place);
}

static gint64 finish(const Call *call, int error)
{
    gboolean is_notable = call->area == AREA_SOURCE || call->kind >= CALL_SYNC || error != 0;
    if (is_notable)
        trace(TRACE_CALLS, "    %s: %s %s:%s%s", scheduler_current_name(), call->function,
              call->area == AREA_SOURCE ? "source" : "disk", call->path,
              error != 0 ? g_strconcat(" = ", strerrorname_np(error), NULL) : "");
    world->fingerprint = world->fingerprint * 31 + g_str_hash(call->path) + (guint64)world->now;
    crash_pass_call(call, TRUE);
    errno = error;
    return error != 0 ? -1 : call->result;
}

gboolean dispatch_begin(Call *call)
{
    /* The test's own calls count only where they change something. */
    gboolean is_test = scheduler_is_atomic();
    if (world == NULL || (is_test && (call->kind == CALL_SET_ATTRIBUTES ||
                                      (call->kind != CALL_OPEN && call->kind < CALL_SYNC))))
        return TRUE;
    dispatch_locate(call);
    if (call->area == AREA_ELSEWHERE)
        return TRUE;
    call->start = ++world->now;
    if (is_test)
        return TRUE;

    int number = errno;
    crash_pass_call(call, FALSE);
    int error = call->area == AREA_SOURCE ? fake_source_receive(call) : fake_disk_receive(call);
    if (error != 0)
        return finish(call, error) >= 0;
    if (call->area == AREA_SOURCE)
        source_guard_check(call);
    errno = number;
    return TRUE;
}

gint64 dispatch_end(Call *call, gint64 result)
{
    if (call->area == AREA_ELSEWHERE)
        return result;
    int number = errno;
    gboolean opens = result >= 0 && (call->kind == CALL_OPEN || call->kind == CALL_CREATE);
    call->result = result;
    if (opens)
        remember_opened(call);
    if (opens && call->area == AREA_DISK)
        fake_disk_note_open((int)result);
    if (result >= 0)
        set_time(call);
    if (result >= 0 && call->area == AREA_DISK)
        disk_log_note(call);

    int lost = 0;
    if (!scheduler_is_atomic() && call->area == AREA_SOURCE) {
        source_guard_note(call);
        lost = fake_source_answer(call);
    }
    if (lost != 0 && opens) {
        g_auto(Atomic) atomic = atomic_begin();
        close((int)result);
    }
    if (!scheduler_is_atomic())
        result = finish(call, result < 0 ? number : lost);
    errno = lost != 0 ? lost : number;
    return result;
}
