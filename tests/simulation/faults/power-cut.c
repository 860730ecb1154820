#include "faults/power-cut.h"

#include "faults/disk-image.h"
#include "machine/coverage.h"
#include "machine/world.h"

/* Of a file's unsynced writes. */
typedef enum {
    FATE_UNDECIDED,
    FATE_ALL_LOST,
    FATE_ALL_KEPT,
    FATE_TAIL_LOST,
    FATE_SOME_LOST,
    FATE_ZEROS, /* the file has its new size, but not its new data */
    FATE_COUNT,
} Fate;

typedef struct {
    gint64 synced;       /* the time up to which it is safe */
    gboolean has_failed; /* its next sync, while going through the log backwards */
    int unsynced_left;
    Fate fate;
} Durability;

static Durability *durability_of(GHashTable *all, ino_t inode)
{
    Durability *durability = g_hash_table_lookup(all, GSIZE_TO_POINTER(inode));
    if (durability == NULL)
        g_hash_table_insert(all, GSIZE_TO_POINTER(inode), durability = g_new0(Durability, 1));
    return durability;
}

static gboolean is_covered(GHashTable *all, ino_t inode, const Record *record)
{
    return record->time < durability_of(all, inode)->synced;
}

static gboolean is_unsynced(GHashTable *all, const Record *record)
{
    if (record->kind >= RECORD_SYNC || is_covered(all, 0, record))
        return FALSE;
    if (record->kind != RECORD_NAME)
        return !is_covered(all, record->inode, record);
    return !is_covered(all, record->added.folder, record) &&
           !is_covered(all, record->removed.folder, record);
}

/* Names count as the writes of inode 0. */
static Durability *owner_of(GHashTable *all, const Record *record)
{
    return durability_of(all, record->kind == RECORD_NAME ? 0 : record->inode);
}

static void decide_fate(Durability *owner, const Record *record)
{
    Fate last = record->kind == RECORD_NAME ? FATE_TAIL_LOST : FATE_COUNT - 1;
    if (owner->fate == FATE_UNDECIDED)
        owner->fate = random_between(FATE_ALL_LOST, last);
}

static void apply_unsynced(DiskImage *image, Durability *owner, Record record)
{
    decide_fate(owner, &record);
    gboolean is_write = record.kind == RECORD_WRITE;
    gboolean ends_here = owner->fate == FATE_TAIL_LOST && random_one_in(owner->unsynced_left--);
    if (ends_here)
        owner->fate = FATE_ALL_LOST;
    if (is_write && ends_here) {
        record.length = random_below(record.length);
        coverage_note(EVENT_TORN_WRITE);
    } else if (is_write && owner->fate == FATE_ZEROS) {
        record.data = NULL;
        coverage_note(EVENT_TORN_WRITE);
    } else if (owner->fate == FATE_ALL_LOST ||
               (is_write && owner->fate == FATE_SOME_LOST && random_one_in(2))) {
        coverage_note(record.kind == RECORD_NAME ? EVENT_DROPPED_NAME : EVENT_DROPPED_WRITE);
        return;
    }
    disk_image_apply(image, &record);
}

static void forget_failure(gpointer inode, gpointer durability, gpointer data)
{
    ((Durability *)durability)->has_failed = FALSE;
}

/* One answer for each record. */
static gboolean *find_unsynced(GHashTable *all, const Record *records, int count)
{
    gboolean *answers = g_new(gboolean, count);
    for (int i = count; i-- > 0;) {
        const Record *record = &records[i];
        Durability *file = durability_of(all, record->inode);
        if (record->kind == RECORD_SYNC && record->inode == 0)
            g_hash_table_foreach(all, forget_failure, NULL);
        if (record->kind == RECORD_SYNC)
            file->synced = MAX(file->synced, record->time);
        if (record->kind >= RECORD_SYNC)
            file->has_failed = record->kind == RECORD_FAILED_SYNC;
        answers[i] = is_unsynced(all, record) || (record->kind == RECORD_WRITE && file->has_failed);
        owner_of(all, record)->unsynced_left += answers[i];
    }
    return answers;
}

static void check_log(const Record *records, int count)
{
    g_autoptr(DiskImage) whole = disk_image_new();
    for (int i = 0; i < count; i++)
        disk_image_apply(whole, &records[i]);
    disk_image_check(whole);
}

void power_cut(void)
{
    int count = 0;
    const Record *records = disk_log_records(&count);
    g_autoptr(GHashTable) all = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autofree gboolean *unsynced = find_unsynced(all, records, count);
    if (random_one_in(8))
        check_log(records, count);
    g_autoptr(DiskImage) left = disk_image_new();
    for (int i = 0; i < count; i++) {
        if (unsynced[i])
            apply_unsynced(left, owner_of(all, &records[i]), records[i]);
        else
            disk_image_apply(left, &records[i]);
    }
    disk_image_install(left);
}
