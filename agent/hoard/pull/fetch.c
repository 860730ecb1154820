#include "hoard/pull/fetch.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "hoard/index/pins.h"
#include "hoard/local/copies.h"
#include "hoard/local/intent.h"
#include "hoard/local/journal.h"
#include "hoard/local/open-file.h"
#include "hoard/pull/follow.h"
#include "hoard/pull/merge.h"
#include "hoard/pull/suspect-reads.h"
#include "source/reads.h"

#define MOST_ATTEMPTS 4
#define TURN_STEP (20 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_DOUBT_AWAITED (3 * G_TIME_SPAN_SECOND)

/* Hoarding leaves this much of the disk to everything else. */
#define SPARE_DISK_BYTES (G_GUINT64_CONSTANT(256) << 20)

typedef struct {
    Location *location;
    FetchNeed need;
    const Waiter *waiter;
    Node node;
    char *path;
    gint64 reserved_bytes;
    gint64 start;
} Download;

/* Locked. */
static gboolean needs_download(Location *location, const Node *node)
{
    if (!S_ISREG(node->facts.mode) || !node_is_on_source(node) || node_is_deleted(node))
        return FALSE;
    const OpenFile *file = open_files_find(location->hoard, node->id);
    if (node->copy == COPY_NONE)
        return file == NULL || !file->is_dirty;
    return node->newer_size != NODE_IS_CURRENT && !journal_holds(location, node);
}

/* Makes sure that the budget holds `bytes` more, if need be at the cost of the outdated copy. */
static gboolean make_room(Download *download, gint64 bytes)
{
    Location *location = download->location;
    Hoard *hoard = location->hoard;
    Node *node = &download->node;
    if (download->need == FETCH_ANYWAY || hoard_used_bytes(hoard) + bytes <= hoard->budget ||
        pins_touch(location, node))
        return TRUE;
    if (node->copy == COPY_HOARDED && !open_files_has(hoard, node->id))
        copies_discard(location, node);
    if (node->copy == COPY_NONE)
        node->newer_size = NODE_IS_CURRENT;
    node_save(hoard, node);
    return hoard_used_bytes(hoard) + bytes <= hoard->budget;
}

/* Returns EALREADY if there is nothing to do, and EBUSY if another download is doing it. */
static int begin(Download *download, gint64 id, gint64 least_bytes)
{
    Hoard *hoard = download->location->hoard;
    Node *node = &download->node;
    hoard_begin(hoard);
    if (!node_load(hoard, id, node) || !needs_download(download->location, node))
        return hoard_commit(hoard, EALREADY);
    /* A person does not queue behind background work, which is slower to give up. */
    gboolean is_person = download->waiter != NULL && download->waiter->is_person;
    if (!is_person && g_hash_table_contains(hoard->downloads, ID_KEY(id)))
        return hoard_commit(hoard, EBUSY);

    gint64 bytes = node->newer_size != NODE_IS_CURRENT ? node->newer_size : node->base.size;
    bytes = MAX(bytes, least_bytes);
    if (!make_room(download, bytes))
        return hoard_commit(hoard, EDQUOT);
    download->path = node_source_path(hoard, node);
    if (download->path == NULL)
        return hoard_commit(hoard, ENOENT);
    download->reserved_bytes = bytes;
    hoard->reserved_bytes += bytes;
    g_hash_table_add(hoard->downloads, ID_KEY(id));
    return hoard_commit(hoard, 0);
}

static int install(Download *download, const char *partial, const Facts *facts,
                   const Digest *digest)
{
    Location *location = download->location;
    Hoard *hoard = location->hoard;
    Node node;
    if (!node_load(hoard, download->node.id, &node) || !needs_download(location, &node))
        return 0;
    g_autofree char *path = node_source_path(hoard, &node);
    if (g_strcmp0(path, download->path) != 0 ||
        !facts_same_version(&node.base, &download->node.base))
        return EAGAIN;

    gboolean is_same_content = node.digest.hex[0] != '\0' ? digest_equal(&node.digest, digest)
                                                          : facts_same_version(&node.base, facts);
    if (!is_same_content && facts_same_version(&node.base, facts) &&
        suspect_read_refuses(location, node.id, download->start))
        return EAGAIN;
    suspect_read_settle(location, node.id);
    follower_note_download(location->follower, node.origin.parent);
    /* A source that cannot set times gives an upload its own, which editors need not hear of. */
    if (is_same_content && (node.flags & NODE_JUST_SENT))
        node.base.mtime_ns = facts->mtime_ns;
    node.flags &= ~NODE_JUST_SENT;
    if (is_same_content)
        location_announce_change(location, node.id);
    else if (db_get_int(hoard->db, "has-intent", "i", node.id))
        return EAGAIN;
    else
        index_supersede(location, &node);
    node_adopt(&node, facts);
    node.digest = *digest;
    node.copy = COPY_HOARDED;
    node.newer_size = NODE_IS_CURRENT;
    node.flags = (node.flags & ~NODE_RECHECK) | (facts_are_too_fresh(facts) ? NODE_RECHECK : 0);
    node_save(hoard, &node);
    g_autofree char *copy = copies_path(location, &node);
    if (rename(partial, copy) == 0)
        return 0;
    int error = errno;
    copies_discard(location, &node);
    node_save(hoard, &node);
    return error;
}

static gboolean disk_has_room(const Download *download)
{
    if (download->waiter != NULL && download->waiter->is_person)
        return copies_disk_can_take_write(download->location, download->reserved_bytes);
    return copies_disk_has_room(download->location, download->reserved_bytes, SPARE_DISK_BYTES);
}

/* Fails with EAGAIN where a download would only be refused again. */
static int await_doubt(const Download *download)
{
    Location *location = download->location;
    hoard_begin(location->hoard);
    GTimeSpan left = suspect_read_time_left(location, download->node.id);
    hoard_commit(location->hoard, 0);
    if (left == 0)
        return 0;
    if (download->waiter != NULL && download->waiter->is_person)
        return EAGAIN;
    if (left <= LONGEST_DOUBT_AWAITED) {
        g_usleep(left);
        return 0;
    }
    Facts facts;
    int error = source_examine(location->source, download->path, &facts, NULL);
    return error == 0 && facts_same_version(&facts, &download->node.base) ? EAGAIN : error;
}

/* Sets `least_bytes` if the file turns out to be larger than the index says. */
static int attempt(Download *download, gint64 id, gint64 *least_bytes)
{
    Location *location = download->location;
    Hoard *hoard = location->hoard;
    int error = begin(download, id, *least_bytes);
    if (download->path == NULL)
        return error;

    g_autofree char *partial = copies_partial_path(location);
    Facts facts = {0};
    Digest digest = {0};
    if (error == 0 && !disk_has_room(download))
        error = ENOSPC;
    if (error == 0)
        error = await_doubt(download);
    download->start = g_get_monotonic_time();
    if (error == 0)
        error = source_download(location->source, download->path, partial, download->reserved_bytes,
                                download->waiter, &facts, &digest);
    if (error == ENOENT && intent_await_move(location, id, download->path))
        error = EAGAIN;
    if (error == EFBIG) {
        *least_bytes = facts.size;
        error = EAGAIN;
    }

    hoard_begin(hoard);
    hoard->reserved_bytes -= download->reserved_bytes;
    g_hash_table_remove(hoard->downloads, ID_KEY(id));
    error = hoard_commit(hoard, error != 0 ? error : install(download, partial, &facts, &digest));
    unlink(partial);
    g_clear_pointer(&download->path, g_free);
    return error;
}

int fetch_file(Location *location, gint64 id, FetchNeed need, const Waiter *waiter)
{
    Download download = {location, need, waiter};
    gint64 least_bytes = 0;
    int error = EAGAIN;
    for (int attempts = 0; error == EAGAIN && attempts < MOST_ATTEMPTS; attempts++) {
        while ((error = attempt(&download, id, &least_bytes)) == EBUSY) {
            if (waiter != NULL && g_cancellable_is_cancelled(waiter->cancellable))
                return ECANCELED;
            g_usleep(TURN_STEP);
        }
    }
    if (error == 0)
        hoard_notify_changed(location->hoard);
    return error == EALREADY ? 0 : error;
}

void fetch_want_below(Hoard *hoard, gint64 id)
{
    g_autoptr(GArray) files = hoard_collect_ids(db_query(hoard->db, "absent-files-below", "i", id));
    for (guint i = 0; i < files->len; i++)
        db_run(hoard->db, "want-file", "i", g_array_index(files, gint64, i));
}
