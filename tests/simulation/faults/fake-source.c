#include "faults/fake-source.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/mounts.h"
#include "machine/coverage.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/shared.h"
#include "machine/world.h"
#include "machine/wrap.h"

#define LAST_ERRNO EHWPOISON
#define LONGEST_TROUBLE (2 * MINUTE)
#define LONGEST_STALL (90 * SECOND)

/* What stands for the root in the path of a call that has reached the empty folder. */
#define UNMOUNTED_ROOT "(unmounted)"
#define EMPTY_ROOT "(empty)"

typedef enum {
    TROUBLE_ERRORS,
    TROUBLE_LOST_ANSWERS,
    TROUBLE_STALLS,
    TROUBLE_DOWN,
    TROUBLE_SILENT,
    TROUBLE_UNMOUNTED,
    TROUBLE_EMPTY,
    TROUBLE_LOCK,
    TROUBLE_COUNT,
} Trouble;

static struct {
    const char *mount_type;
    GTimeSpan latency;
    gboolean lacks_noreplace;

    gint64 ends[TROUBLE_COUNT];
    int rarity; /* of calls that meet an error or a stall */
    char locked_name[NAME_MAX + 1];
    int lock_error;
    int unmounts;
    gint64 last_unmount;
    gint64 newest_answered; /* when that call began */
} * source;

void fake_source_create(void)
{
    static const char *const mount_types[] = {"nfs4", "cifs", "fuse.sshfs", "fuse"};
    source = shared_new(sizeof *source);
    source->mount_type = RANDOM_ITEM(mount_types);
    source->latency = random_scaled(100, 20 * MILLISECOND);
    source->lacks_noreplace = random_one_in(3);
}

static gboolean has(Trouble trouble)
{
    return world->now < source->ends[trouble];
}

/* Nothing protects a file that the source denies having, and then renames over. */
static gboolean may_deny_files(void)
{
    return !source->lacks_noreplace;
}

static gboolean says_absent(int error)
{
    return error == ENOENT || error == ENOTDIR || error == ELOOP;
}

static int choose_connection_error(void)
{
    static const int errors[] = {EIO, ENOTCONN, ETIMEDOUT, ECONNRESET, EHOSTDOWN, ESTALE};
    return RANDOM_ITEM(errors);
}

/* Half are of those that mean something else inside the agent, or on the local disk. */
static int choose_error(void)
{
    static const int telling[] = {EIO,   EBUSY,  EAGAIN,  ENOSPC,    EDQUOT,   EACCES,
                                  EPERM, ENOENT, EEXIST,  ENOTEMPTY, EALREADY, ECANCELED,
                                  EFBIG, EINTR,  ENODATA, ENETDOWN,  EINVAL,   ESTALE};
    int error = random_one_in(2) ? RANDOM_ITEM(telling) : (int)random_between(1, LAST_ERRNO);
    return !may_deny_files() && says_absent(error) ? EIO : error;
}

void fake_source_start_trouble(const char *file_name)
{
    static const char *const names[] = {"returns errors", "loses answers", "stalls",     "is down",
                                        "is silent",      "is unmounted",  "looks empty"};
    static const int lock_errors[] = {EBUSY, EBUSY, EACCES, EAGAIN, ETXTBSY, EIO};
    Trouble trouble = random_below(TROUBLE_COUNT);
    if (trouble == TROUBLE_LOCK) {
        source->ends[trouble] = NEVER;
        source->lock_error = RANDOM_ITEM(lock_errors);
        g_strlcpy(source->locked_name, file_name, sizeof source->locked_name);
        trace(TRACE_STEPS, "source: locks %s with %s", file_name,
              strerrorname_np(source->lock_error));
        return;
    }
    if (trouble == TROUBLE_UNMOUNTED || (trouble == TROUBLE_EMPTY && !may_deny_files())) {
        trouble = TROUBLE_UNMOUNTED;
        source->unmounts++;
        source->last_unmount = world->now;
    }
    GTimeSpan time = random_scaled(SECOND, LONGEST_TROUBLE);
    source->ends[trouble] = world->now + time;
    source->rarity = (int)random_scaled(8, 128);
    trace(TRACE_STEPS, "source: %s for %.1f s", names[trouble], (double)time / SECOND);
}

void fake_source_end_trouble(void)
{
    memset(source->ends, 0, sizeof source->ends);
    trace(TRACE_STEPS, "source: is well");
}

gboolean fake_source_is_mounted(void)
{
    return !has(TROUBLE_UNMOUNTED) && !has(TROUBLE_EMPTY);
}

const char *fake_source_redirect(Call *call)
{
    if (scheduler_is_atomic() || !g_str_equal(call->place.name, world->source) ||
        fake_source_is_mounted())
        return call->place.name;
    coverage_note(EVENT_SOURCE_UNMOUNTED);
    g_strlcpy(call->path, has(TROUBLE_UNMOUNTED) ? UNMOUNTED_ROOT : EMPTY_ROOT, sizeof call->path);
    return world->empty_folder;
}

guint64 fake_source_mount_id(const Call *call)
{
    return g_str_has_prefix(call->path, UNMOUNTED_ROOT) ? 1 : 2 + source->unmounts;
}

WRAP(GPtrArray *, mounts_read, void)
{
    g_autoptr(GString) table = g_string_new("1 0 8:1 / / rw - ext4 root rw\n");
    if (!has(TROUBLE_UNMOUNTED))
        g_string_append_printf(table, "2 1 0:2 / %s rw - %s server:/work rw\n", world->source,
                               source->mount_type);
    return mounts_parse(table->str);
}

/* Changes are few among the calls, and matter most. */
static gboolean strikes(Trouble trouble, const Call *call)
{
    /* A stall of any other call mostly disconnects the source before a change is tried. */
    int rarity = trouble == TROUBLE_STALLS ? 8 * source->rarity : source->rarity;
    return has(trouble) && random_one_in(call_is_change(call) ? 6 : rarity);
}

static void travel(const Call *call)
{
    GTimeSpan time = random_below(source->latency);
    if (strikes(TROUBLE_STALLS, call))
        time = random_scaled(100 * MILLISECOND, LONGEST_STALL);
    scheduler_sleep(time);
    if (has(TROUBLE_SILENT)) {
        coverage_note(EVENT_SOURCE_SILENT);
        scheduler_wait(NULL, source->ends[TROUBLE_SILENT]);
    }
}

static gboolean is_locked(const Call *call)
{
    if (!has(TROUBLE_LOCK) || call->kind == CALL_LOOK)
        return FALSE;
    return g_str_equal(files_name(call->path), source->locked_name) ||
           g_strcmp0(call->from.name, source->locked_name) == 0;
}

static int refuse(Event event, int error)
{
    coverage_note(event);
    return error;
}

int fake_source_receive(const Call *call)
{
    travel(call);
    gboolean has_flags = call->kind == CALL_RENAME && call->flags != 0;
    if (call_is_change(call) && g_str_has_prefix(call->path, UNMOUNTED_ROOT))
        violation("the agent changes the bare mount point");
    if (call_is_change(call) && g_str_has_prefix(call->path, EMPTY_ROOT))
        return EROFS;
    if (has(TROUBLE_DOWN) || call->start < source->last_unmount)
        return refuse(EVENT_SOURCE_DOWN, choose_connection_error());
    if (is_locked(call))
        return refuse(EVENT_LOCKED_FILE, source->lock_error);
    if (has_flags && source->lacks_noreplace)
        return EINVAL;
    if (strikes(TROUBLE_ERRORS, call)) {
        int error = choose_error();
        gboolean denies_flags = error == EINVAL || error == ENOSYS || error == EOPNOTSUPP;
        return refuse(EVENT_SOURCE_ERROR, has_flags && denies_flags ? EIO : error);
    }
    if (call_is_change(call) && world->now - call->start > 5 * SECOND)
        coverage_note(EVENT_LATE_CHANGE);
    return 0;
}

int fake_source_answer(const Call *call)
{
    travel(call);
    if (call->start < source->newest_answered)
        coverage_note(EVENT_OVERTAKEN_CALL);
    source->newest_answered = MAX(source->newest_answered, call->start);
    if (!call_is_change(call) || call->result < 0 ||
        !(has(TROUBLE_DOWN) || strikes(TROUBLE_LOST_ANSWERS, call)))
        return 0;
    coverage_note(EVENT_LOST_ANSWER);
    /* A request that is sent again finds its own work done, as on NFS. */
    if (call->kind >= CALL_CREATE && random_one_in(4))
        return call->kind >= CALL_RENAME ? ENOENT : EEXIST;
    return choose_connection_error();
}
