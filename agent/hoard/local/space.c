#include "hoard/local/space.h"

#include <errno.h>
#include <sys/statvfs.h>

#include "base/dirs.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/files.h"
#include "hoard/local/release.h"

#define LEFT_FREE_DIVISOR 20
#define MOST_LEFT_FREE ((gint64)2 << 30)

/* Even work stops here, so that the databases can record it. */
#define LAST_ROOM_DIVISOR 64
#define MOST_LAST_ROOM ((gint64)16 << 20)

/* A long write does not look at all copies again for each of its pieces. */
#define SEARCH_PAUSE (2 * G_TIME_SPAN_SECOND)

typedef struct {
    gint64 free;
    gint64 left_free;
    gint64 last_room;
} Disk;

/* One that does not tell its size is never short. */
static Disk measure(const char *path)
{
    struct statvfs disk;
    if (statvfs(path, &disk) != 0 || disk.f_blocks == 0)
        return (Disk){G_MAXINT64 / 2};
    gint64 size = (gint64)(disk.f_blocks * disk.f_frsize);
    return (Disk){(gint64)(disk.f_bavail * disk.f_frsize),
                  MIN(size / LEFT_FREE_DIVISOR, MOST_LEFT_FREE),
                  MIN(size / LAST_ROOM_DIVISOR, MOST_LAST_ROOM)};
}

gint64 space_shortage(guint64 bytes)
{
    g_autofree char *folder = dirs_data_path("");
    Disk disk = measure(folder);
    return (gint64)bytes + disk.left_free - disk.free;
}

/* Locked. In the order of the last plan, and then those that have come since. */
static GArray *list_candidates(Hoard *hoard)
{
    GArray *ids = g_array_copy(hoard->eviction_order);
    g_autoptr(GHashTable) planned = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < ids->len; i++)
        g_hash_table_add(planned, ID_KEY(g_array_index(ids, gint64, i)));
    for (guint i = 0; i < hoard->locations->len; i++) {
        g_autoptr(GArray) copies = nodes_hoarded(hoard->locations->pdata[i]);
        for (guint k = 0; k < copies->len; k++) {
            if (!g_hash_table_contains(planned, ID_KEY(g_array_index(copies, gint64, k))))
                g_array_append_val(ids, g_array_index(copies, gint64, k));
        }
    }
    return ids;
}

/* Locked. `only` may be NULL. Adds its size to `bytes` if it may go. */
static Result evict_one(Hoard *hoard, gint64 id, const Location *only, gboolean is_dry_run,
                        gint64 *bytes)
{
    Node node;
    Location *location = node_load(hoard, id, &node) ? location_by_id(hoard, node.location) : NULL;
    if (location == NULL || (only != NULL && location != only) ||
        !copies_may_evict(location, &node))
        return RESULT_OK;
    *bytes += node.facts.size;
    if (!is_dry_run) {
        copies_evict(location, &node, "the disk");
        hoard_notify_changed(hoard);
    }
    return RESULT_OK;
}

static Result evict_some(Hoard *hoard, const GArray *ids, const Location *only, gint64 bytes,
                         gboolean is_dry_run, gint64 *freed)
{
    *freed = 0;
    for (guint i = 0; *freed < bytes && i < ids->len; i++)
        RETURN_UNLESS_OK(IN_TRANSACTION(
            hoard, evict_one(hoard, g_array_index(ids, gint64, i), only, is_dry_run, freed)));
    return RESULT_OK;
}

/* `needed` of the bytes decide whether the caller can go on; without them, nothing is evicted. */
static Result evict(Hoard *hoard, const Location *only, gint64 bytes, gint64 needed)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    if (needed <= 0 && g_get_monotonic_time() < hoard->next_eviction)
        return RESULT_OK;
    g_autoptr(GArray) ids = list_candidates(hoard);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    gint64 freed = 0;
    RETURN_UNLESS_OK(evict_some(hoard, ids, only, needed, TRUE, &freed));
    if (freed < needed)
        return RESULT_OK;

    RETURN_UNLESS_OK(evict_some(hoard, ids, only, bytes, FALSE, &freed));
    transaction = transaction_begin(hoard);
    hoard->next_eviction = freed < bytes ? g_get_monotonic_time() + SEARCH_PAUSE : 0;
    transaction_clear(&transaction);
    return freed > 0 ? release_sync(hoard) : RESULT_OK;
}

static gboolean has_released_files(Hoard *hoard)
{
    g_auto(Transaction) transaction = transaction_begin(hoard);
    return g_hash_table_size(hoard->released) > 0;
}

/* Measures the disk, without the files that only wait for a sync if it is short of `bytes`. */
static Result measure_for(Location *location, gint64 bytes, Disk *disk)
{
    *disk = measure(location->data_path);
    if (disk->free >= bytes + disk->left_free || !has_released_files(location->hoard))
        return RESULT_OK;
    RETURN_UNLESS_OK(release_sync(location->hoard));
    *disk = measure(location->data_path);
    return RESULT_OK;
}

Result space_claim(Location *location, guint64 bytes, SpaceNeed need)
{
    Disk disk;
    RETURN_UNLESS_OK(measure_for(location, (gint64)bytes, &disk));
    gint64 shortage = (gint64)bytes + disk.left_free - disk.free;
    gint64 least_free = (gint64)bytes + (need == SPACE_FOR_WORK ? disk.last_room : disk.left_free);
    if (shortage > 0 && need != SPACE_IF_FREE) {
        /* Somewhat more, or the next piece would have to evict again. */
        RETURN_UNLESS_OK(evict(location->hoard, need == SPACE_FOR_WORK ? NULL : location,
                               shortage + disk.last_room, least_free - disk.free));
        disk = measure(location->data_path);
    }
    return result_from_local(disk.free >= least_free ? 0 : ENOSPC);
}

/* What the downloads under way have on the disk already. */
static guint64 count_downloaded(const Location *location)
{
    g_auto(GStrv) names = NULL;
    if (!result_is_ok(local_list_folder(location, PARTIAL_FOLDER, &names)))
        return 0;
    guint64 bytes = 0;
    for (char **name = names; *name != NULL; name++) {
        g_autofree char *path = g_build_filename(location->data_path, PARTIAL_FOLDER, *name, NULL);
        struct stat status;
        bytes += lstat(path, &status) == 0 ? status.st_size : 0;
    }
    return bytes;
}

Result space_begin_download(Location *location, guint64 bytes, SpaceNeed need)
{
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    guint64 others = location->hoard->claimed_bytes;
    location->hoard->claimed_bytes += bytes;
    transaction_clear(&transaction);
    if (space_shortage(others + bytes) <= 0)
        return RESULT_OK;
    guint64 downloaded = count_downloaded(location);
    Result result = space_claim(location, bytes + others - MIN(others, downloaded), need);
    if (!result_is_ok(result))
        space_end_download(location, bytes);
    return result;
}

void space_end_download(Location *location, guint64 bytes)
{
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    location->hoard->claimed_bytes -= bytes;
}

Result space_give_way(Location *location)
{
    Disk disk;
    RETURN_UNLESS_OK(measure_for(location, 0, &disk));
    if (disk.free >= disk.left_free)
        return RESULT_OK;
    return evict(location->hoard, location, disk.left_free - disk.free + disk.last_room, 0);
}
