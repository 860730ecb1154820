#include "oracle/source-guard.h"

#include <fcntl.h>
#include <stdio.h>

#include "machine/coverage.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/shared.h"
#include "machine/world.h"
#include "oracle/versions.h"

#define MOST_CLAIMS 4
#define LARGE_FILE ((gsize)1 << 20)

/* A look counts as the last check before a change only if so few calls lie between. */
#define LONGEST_GAP 12

typedef struct {
    char *name;
    gint64 time;
    int calls_since;
} Look;

static struct {
    char claims[MOST_CLAIMS][CALL_PATH_BYTES];
    int claim_count;
    guint64 switches; /* at the first claim */
    gboolean may_remove_folders;
} * guard;

static GHashTable *looks; /* Coroutine → the last name that it opened */

void source_guard_create(void)
{
    guard = shared_new(sizeof *guard);
    looks = g_hash_table_new(NULL, NULL);
}

static Look *own_look(void)
{
    Look *look = g_hash_table_lookup(looks, scheduler_current());
    if (look == NULL)
        g_hash_table_insert(looks, scheduler_current(), look = g_new0(Look, 1));
    return look;
}

void source_guard_claim(const char *path)
{
    g_assert_cmpint(guard->claim_count, <, MOST_CLAIMS);
    if (guard->claim_count == 0)
        guard->switches = scheduler_count_switches();
    g_strlcpy(guard->claims[guard->claim_count++], path, CALL_PATH_BYTES);
}

static void honour_claims(void)
{
    for (int i = 0; i < guard->claim_count && guard->switches != scheduler_count_switches(); i++) {
        g_autofree char *path = g_build_filename(world->source, guard->claims[i], NULL);
        g_autoptr(GBytes) content = files_read(AT_FDCWD, path);
        Version *version = content != NULL ? versions_identify(content) : NULL;
        if (version != NULL && version->is_seen && !version->is_shown)
            versions_delete(version);
    }
}

void source_guard_end_claims(void)
{
    honour_claims();
    guard->claim_count = 0;
}

void source_guard_allow_folder_removal(void)
{
    guard->may_remove_folders = TRUE;
}

static Version *version_at(Place place)
{
    g_autoptr(GBytes) content = files_read(place.fd, place.name);
    return content != NULL ? versions_identify(content) : NULL;
}

/* No source offers compare-and-swap, so a save after the agent's last check is beyond help. */
static gboolean came_after_last_check(const Version *version, const char *path)
{
    const Look *look = own_look();
    return g_strcmp0(look->name, files_name(path)) == 0 && look->calls_since <= LONGEST_GAP &&
           version->arrival >= look->time;
}

/* `successor` is NULL for a deletion. */
static void check_loss(const Call *call, const Version *successor)
{
    Version *version = version_at(call->place);
    if (version == NULL || version == successor || version->size == 0)
        return;
    honour_claims();
    if (version->deleted_in != 0 || (successor != NULL && version->is_overwritten))
        return;
    if (!came_after_last_check(version, call->path))
        violation("the agent %s v%d at %s on the source, which the user did not ask for",
                  successor != NULL ? "overwrites" : "deletes", version->number, call->path);
    version->is_forfeited = TRUE;
}

static void check_rename(const Call *call)
{
    g_autoptr(GBytes) content = files_read(call->from.fd, call->from.name);
    if (content == NULL)
        return;
    if (files_is_temporary(call->path) && !files_is_temporary(call->from.name))
        violation("the agent hides %s on the source", call->from.name);
    const Version *version = versions_identify(content);
    if (version == NULL)
        violation("the agent puts %s at %s on the source", versions_describe_unknown(content),
                  call->path);
    if (version->is_damaged)
        violation("the agent puts the damaged v%d at %s on the source", version->number,
                  call->path);
    if (!(call->flags & RENAME_NOREPLACE))
        check_loss(call, version);
}

void source_guard_check(const Call *call)
{
    g_auto(Atomic) atomic = atomic_begin();
    gboolean writes =
        call->kind == CALL_WRITE || call->kind == CALL_RESIZE || call->kind == CALL_CREATE;
    if (call->kind == CALL_RENAME)
        check_rename(call);
    else if (files_is_temporary(call->path))
        return;
    else if (writes)
        violation("the agent writes to %s on the source, where others see it unfinished",
                  call->path);
    else if (call->kind == CALL_REMOVE && !(call->flags & AT_REMOVEDIR))
        check_loss(call, NULL);
    else if (call->kind == CALL_REMOVE && !guard->may_remove_folders)
        violation("the agent removes the folder %s, which the user did not ask for", call->path);
}

static void note_arrival(const Call *call, const struct stat *status)
{
    Version *version = version_at(call->place);
    gboolean is_upload = files_is_temporary(call->from.name);
    coverage_note(!is_upload                   ? EVENT_MOVE
                  : version->size > LARGE_FILE ? EVENT_LARGE_UPLOAD
                                               : EVENT_UPLOAD);
    if (version == NULL)
        return;
    versions_note_stamp(version, files_mtime_ns(status));
    trace(TRACE_STEPS, "  the agent %s v%d to %s", is_upload ? "uploads" : "moves", version->number,
          call->path);
}

void source_guard_note(const Call *call)
{
    g_auto(Atomic) atomic = atomic_begin();
    Look *look = own_look();
    look->calls_since++;
    if (call->kind == CALL_OPEN && !(call->flags & O_DIRECTORY)) {
        g_free(look->name);
        *look = (Look){g_strdup(files_name(call->path)), world->now};
    }
    if (call->result < 0 || files_is_temporary(call->path))
        return;
    if (call->kind == CALL_REMOVE) {
        coverage_note(EVENT_DELETION);
        trace(TRACE_STEPS, "  the agent deletes %s", call->path);
    }
    struct stat status;
    if ((call->kind != CALL_LOOK && call->kind != CALL_RENAME) ||
        fstatat(call->place.fd, call->place.name, &status, AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW) !=
            0)
        return;
    if (call->kind == CALL_RENAME)
        note_arrival(call, &status);
    Version *version = versions_find_stamp(files_mtime_ns(&status), status.st_size);
    if (version != NULL)
        version->is_seen = TRUE;
}
