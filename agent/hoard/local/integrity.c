#include "hoard/local/integrity.h"

#include <errno.h>
#include <fcntl.h>

#include "base/fd.h"
#include "base/log.h"
#include "hoard/index/queries.h"
#include "hoard/index/transaction.h"
#include "hoard/local/copies.h"
#include "hoard/local/files.h"
#include "hoard/local/open-files.h"

/* The stamping itself sets the change time, a moment after the clock was read. */
#define STAMP_LEAD G_TIME_SPAN_MILLISECOND

/* A disk damages a file without touching its stamp, but reading more would hold up the views. */
#define LARGEST_READ_UNDER_LOCK ((gint64)64 << 20)

typedef struct {
    gint64 id;
    gint64 time; /* of its stamp, in microseconds */
} Stamped;

void integrity_stamp(const char *path, GTimeSpan grace)
{
    Facts stamp = {.mtime_ns = facts_now() + (STAMP_LEAD + grace) * 1000};
    /* Without it, the copy is only read once more. */
    utimensat(AT_FDCWD, path, (struct timespec[]){{.tv_nsec = UTIME_OMIT}, facts_time(&stamp)}, 0);
}

gboolean integrity_is_stamped(const struct stat *status)
{
    return facts_time_from(status->st_mtim.tv_sec, status->st_mtim.tv_nsec) >
           facts_time_from(status->st_ctim.tv_sec, status->st_ctim.tv_nsec);
}

gboolean integrity_is_lost(const Location *location, const Node *node)
{
    g_autofree char *path = local_copy_path(location, node);
    auto_fd file = open(path, O_RDONLY | O_CLOEXEC);
    Digest digest;
    if (file < 0)
        return errno == ENOENT;
    struct stat status;
    if (fstat(file, &status) == 0 && status.st_size > LARGEST_READ_UNDER_LOCK &&
        integrity_is_stamped(&status))
        return FALSE;
    return result_is_ok(local_digest(file, NULL, &digest)) && !digest_equal(&digest, &node->digest);
}

/* OUTCOME_NOTHING_TO_DO if it has no hoarded copy. */
static Result load_hoarded(Location *location, gint64 id, Node *node)
{
    gboolean has_copy = node_load(location->hoard, id, node) && node->copy == COPY_HOARDED;
    return has_copy ? RESULT_OK : RESULT_NOTHING_TO_DO;
}

static gboolean is_same_file(const char *path, int fd)
{
    struct stat named;
    struct stat opened;
    if (stat(path, &named) != 0)
        return fd < 0;
    return fstat(fd, &opened) == 0 && named.st_ino == opened.st_ino;
}

/* Locked. `fd` is what was read, or -1 if the file was missing. */
static Result discard(Location *location, const Node *checked, int fd)
{
    Hoard *hoard = location->hoard;
    g_autofree char *copy = local_copy_path(location, checked);
    Node node;
    /* It may have been edited or fetched again while it was read. */
    if (!result_is_ok(load_hoarded(location, checked->id, &node)) ||
        !digest_equal(&node.digest, &checked->digest) || !is_same_file(copy, fd))
        return RESULT_OK;
    gint64 wanted_size = node.newer_size != NODE_IS_CURRENT ? node.newer_size : node.base.size;
    copies_discard(location, &node);
    node.newer_size = wanted_size;
    node_save(hoard, &node);
    view_cache_invalidate_node(location->view_cache, node.id);
    location->listener->wants_copy(location->user_data);
    hoard_notify_changed(hoard);
    if (fd >= 0) {
        open_files_note_damage(hoard, node.id);
        hoard->damaged_copies++;
    }
    g_autofree char *path = node_view_path(hoard, &node);
    log_event("bad-copy", location->name, path, "the copy of node %" G_GINT64_FORMAT " is %s",
              node.id, fd >= 0 ? "damaged" : "missing");
    return RESULT_NOT_HOARDED;
}

Result integrity_check(Location *location, gint64 id, GCancellable *stop)
{
    Node node;
    Result result = IN_TRANSACTION(location->hoard, load_hoarded(location, id, &node));
    if (!result_is_ok(result))
        return result_is_failure(result) ? result : RESULT_OK;
    g_autofree char *path = local_copy_path(location, &node);
    auto_fd file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0 && errno != ENOENT)
        return result_from_local(errno);
    Digest digest = {0};
    result = file >= 0 ? local_digest(file, stop, &digest) : RESULT_OK;
    /* That is how a disk, or a file system with checksums, tells of damage. */
    if (!result_failed_with(result, SIDE_LOCAL, EIO))
        RETURN_UNLESS_OK(result);
    if (!digest_equal(&digest, &node.digest))
        return IN_TRANSACTION(location->hoard, discard(location, &node, file));
    integrity_stamp(path, 0);
    return RESULT_OK;
}

static Result check_and_go_on(Location *location, gint64 id, const Progress *progress)
{
    Result result = integrity_check(location, id, progress_cancellable(progress));
    return result.outcome == OUTCOME_NOT_HOARDED ? RESULT_OK : result;
}

static Result check_or_list(Location *location, gint64 id, const Progress *progress,
                            GArray *stamped)
{
    Node node;
    Result result = IN_TRANSACTION(location->hoard, load_hoarded(location, id, &node));
    if (!result_is_ok(result))
        return result_is_failure(result) ? result : RESULT_OK;
    g_autofree char *path = local_copy_path(location, &node);
    struct stat status;
    if (stat(path, &status) != 0 || !integrity_is_stamped(&status))
        return check_and_go_on(location, id, progress);
    Stamped copy = {id, facts_time_from(status.st_ctim.tv_sec, status.st_ctim.tv_nsec) / 1000};
    g_array_append_val(stamped, copy);
    return RESULT_OK;
}

static int compare_times(gconstpointer first, gconstpointer second)
{
    gint64 difference = ((const Stamped *)first)->time - ((const Stamped *)second)->time;
    return (difference > 0) - (difference < 0);
}

Result integrity_check_all(Location *location, GTimeSpan age, GTimeSpan allowance,
                           const Progress *progress)
{
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    g_autoptr(GArray) ids = nodes_hoarded(location);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    g_autoptr(GArray) stamped = g_array_new(FALSE, FALSE, sizeof(Stamped));
    for (guint i = 0; i < ids->len; i++) {
        if (progress_is_cancelled(progress))
            return RESULT_CANCELLED;
        RETURN_UNLESS_OK(check_or_list(location, g_array_index(ids, gint64, i), progress, stamped));
    }

    g_array_sort(stamped, compare_times);
    gint64 trusted_since = MAX(g_get_real_time() - age, location->hoard->opening_time);
    gint64 deadline = g_get_monotonic_time() + allowance;
    for (guint i = 0; i < stamped->len && g_get_monotonic_time() < deadline; i++) {
        const Stamped *copy = &g_array_index(stamped, Stamped, i);
        if (copy->time > trusted_since)
            break;
        RETURN_UNLESS_OK(check_and_go_on(location, copy->id, progress));
    }
    return RESULT_OK;
}
