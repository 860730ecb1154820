#include "faults/fake-disk.h"

#include <errno.h>

#include "faults/disk-log.h"
#include "machine/coverage.h"
#include "machine/scheduler.h"
#include "machine/shared.h"
#include "machine/world.h"

#define BLOCK_BYTES 4096
#define BLOCKS (1 << 20)
#define LONGEST_TROUBLE (30 * SECOND)

static struct {
    GTimeSpan sync_time;
    gint64 full_until;
    gboolean admits_being_full; /* a quota does not show in statvfs */
    gint64 faulty_until;
    int rarity;
    gint64 last_failure;
} * disk;

/* Linux tells each descriptor that was open at the time of a file's lost pages, once. */
static GHashTable *losses;       /* inode → the number of its last one */
static GHashTable *known_losses; /* descriptor → the last number that it need not hear of */
static guint loss_count;

void fake_disk_create(void)
{
    disk = shared_new(sizeof *disk);
    disk->sync_time = random_scaled(200, 50 * MILLISECOND);
    losses = g_hash_table_new(NULL, NULL);
    known_losses = g_hash_table_new(NULL, NULL);
}

void fake_disk_start_trouble(void)
{
    GTimeSpan time = random_scaled(100 * MILLISECOND, LONGEST_TROUBLE);
    gboolean is_full = random_one_in(3);
    *(is_full ? &disk->full_until : &disk->faulty_until) = world->now + time;
    disk->admits_being_full = random_one_in(2);
    disk->rarity = (int)random_scaled(4, 64);
    trace(TRACE_STEPS, "disk: is %s for %.1f s", is_full ? "full" : "faulty",
          (double)time / SECOND);
}

void fake_disk_end_trouble(void)
{
    disk->full_until = disk->faulty_until = 0;
    trace(TRACE_STEPS, "disk: is well");
}

gint64 fake_disk_last_failure(void)
{
    return disk->last_failure;
}

void fake_disk_note_open(int fd)
{
    g_hash_table_insert(known_losses, GINT_TO_POINTER(fd), GUINT_TO_POINTER(loss_count));
}

static struct stat examine(const Call *call)
{
    g_auto(Atomic) atomic = atomic_begin();
    struct stat status;
    g_assert_no_errno(fstat(call->place.fd, &status));
    return status;
}

static void lose_pages(const Call *call)
{
    disk_log_note_failed_sync(call);
    g_hash_table_insert(losses, GSIZE_TO_POINTER(examine(call).st_ino),
                        GUINT_TO_POINTER(++loss_count));
    fake_disk_note_open(call->place.fd);
}

static gboolean hears_of_loss(const Call *call)
{
    gpointer last = g_hash_table_lookup(losses, GSIZE_TO_POINTER(examine(call).st_ino));
    gpointer known = g_hash_table_lookup(known_losses, GINT_TO_POINTER(call->place.fd));
    fake_disk_note_open(call->place.fd);
    return GPOINTER_TO_UINT(last) > GPOINTER_TO_UINT(known);
}

static gboolean needs_room(const Call *call)
{
    if (call->kind == CALL_WRITE)
        return call->offset + call->length > examine(call).st_size;
    return call->kind >= CALL_CREATE && call->kind <= CALL_LINK;
}

static int refuse(Event event, int error)
{
    coverage_note(event);
    disk->last_failure = world->now;
    return error;
}

int fake_disk_receive(Call *call)
{
    gboolean is_sync = call->kind == CALL_SYNC || call->kind == CALL_SYNC_ALL;
    if (is_sync)
        scheduler_sleep(random_below(disk->sync_time));
    else
        scheduler_preempt();
    if (call->kind == CALL_SYNC && hears_of_loss(call))
        return refuse(EVENT_DISK_SYNC_ERROR, EIO);
    if (world->now < disk->full_until && needs_room(call))
        return refuse(EVENT_DISK_FULL, ENOSPC);
    if (world->now >= disk->faulty_until || !(is_sync || call_is_change(call)) ||
        !random_one_in(is_sync ? 4 : disk->rarity))
        return 0;
    if (call->kind == CALL_WRITE && call->length > 1 && random_one_in(3)) {
        call->length = random_between(1, call->length - 1);
        return 0;
    }
    if (call->kind == CALL_SYNC && random_one_in(2))
        lose_pages(call);
    return refuse(is_sync ? EVENT_DISK_SYNC_ERROR : EVENT_DISK_WRITE_ERROR,
                  random_one_in(2) ? EIO : ENOSPC);
}

void fake_disk_describe(struct statvfs *description)
{
    gboolean is_full = world->now < disk->full_until && disk->admits_being_full;
    description->f_bsize = description->f_frsize = BLOCK_BYTES;
    description->f_blocks = BLOCKS;
    description->f_bfree = description->f_bavail = is_full ? 0 : BLOCKS / 2;
}
