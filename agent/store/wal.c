#include "store/wal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/fd.h"

#define PAGE_BYTES 4096
#define PIECE_BYTES ((gsize)256 << 10)
#define LEAST_CHECKPOINT_PAGES 8
#define MOST_CHECKPOINT_PAGES 1000 /* SQLite's default */

struct Wal {
    sqlite3 *connection;
    GMutex *connection_lock;
    Reserve *reserve;
    char *folder;

    /* Stays open, because Linux tells a later descriptor of no error that another has seen. */
    int fd;

    _Atomic guint64 commits;
    _Atomic guint64 synced_commits;

    /* One sync at a time: of two, only one would hear of an error. Before `connection_lock`. */
    GMutex sync_lock;
    gboolean is_folder_synced;
    _Atomic gboolean has_lost_pages;
};

/* A checkpoint may add all of the log to the database, so the reserve must have room for that. */
static guint64 checkpoint_pages(const Wal *wal)
{
    if (wal->reserve == NULL)
        return MOST_CHECKPOINT_PAGES;
    guint64 pages = reserve_left(wal->reserve) / 2 / PAGE_BYTES;
    return CLAMP(pages, LEAST_CHECKPOINT_PAGES, MOST_CHECKPOINT_PAGES);
}

/* SQLite calls this after each commit that wrote something. */
static int on_commit(void *data, sqlite3 *connection, const char *schema, int pages)
{
    Wal *wal = data;
    wal->commits++;
    if ((guint64)pages < checkpoint_pages(wal) || wal->has_lost_pages)
        return SQLITE_OK;
    /* If it fails, the log still holds everything, and the next commit tries again. */
    if (sqlite3_wal_checkpoint_v2(connection, schema, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL) !=
        SQLITE_OK)
        wal->has_lost_pages = TRUE;
    if (wal->reserve != NULL)
        reserve_refill(wal->reserve);
    return SQLITE_OK;
}

Wal *wal_new(sqlite3 *connection, GMutex *connection_lock, Reserve *reserve)
{
    /* SQLite has no locks on this file, so closing it drops none. */
    const char *path = sqlite3_filename_wal(sqlite3_db_filename(connection, "main"));
    int fd = open(path, O_RDWR | O_CLOEXEC);
    if (fd < 0)
        return NULL;
    Wal *wal = g_new0(Wal, 1);
    wal->connection = connection;
    wal->connection_lock = connection_lock;
    wal->reserve = reserve;
    wal->folder = g_path_get_dirname(path);
    wal->fd = fd;
    wal->commits = 1; /* for those that an earlier process may have left unsynced */
    g_mutex_init(&wal->sync_lock);
    sqlite3_wal_hook(connection, on_commit, wal);
    return wal;
}

void wal_free(Wal *wal)
{
    sqlite3_wal_hook(wal->connection, NULL, NULL);
    fd_clear(&wal->fd);
    g_mutex_clear(&wal->sync_lock);
    g_free(wal->folder);
    g_free(wal);
}

/* For the names of the database and its log. SQLite ignores a failure to sync them. */
static int sync_folder(Wal *wal)
{
    auto_fd folder = open(wal->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    wal->is_folder_synced = folder >= 0 && fsync(folder) == 0;
    return wal->is_folder_synced ? 0 : errno;
}

/* If the power failed during a checkpoint, a log with a gap would undo only a part of that. */
static int close_gap(const Wal *wal)
{
    g_autofree char *piece = g_malloc(PIECE_BYTES);
    gssize count = 0;
    for (gint64 offset = 0; (count = fd_read_at(wal->fd, piece, PIECE_BYTES, offset)) > 0;
         offset += count) {
        int error = fd_write_at(wal->fd, piece, count, offset);
        if (error != 0)
            return error;
    }
    return count < 0 ? (int)-count : fdatasync(wal->fd) == 0 ? 0 : errno;
}

/*
 * Linux marks pages clean when writing them fails, so a second sync succeeds and proves nothing.
 * They are still in memory, and a full checkpoint writes them again, into the database.
 */
static int rewrite(Wal *wal)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(wal->connection_lock);
    int error = close_gap(wal);
    if (error != 0)
        return error;
    int result =
        sqlite3_wal_checkpoint_v2(wal->connection, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    if (result != SQLITE_OK)
        return result == SQLITE_FULL ? ENOSPC : EIO;
    /* If the old log came back, its pages up to the gap would replace newer ones. */
    return fsync(wal->fd) == 0 ? 0 : errno;
}

/* The process before this one may have ended after a failed sync. */
static int sync_inherited(Wal *wal)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(wal->connection_lock);
    return close_gap(wal);
}

/* Syncing the log here is what synchronous=FULL does, without holding the connection's lock. */
static int sync_pages(Wal *wal)
{
    if (!wal->has_lost_pages &&
        (wal->synced_commits > 0 ? fdatasync(wal->fd) : sync_inherited(wal)) == 0)
        return 0;
    wal->has_lost_pages = TRUE;
    int error = rewrite(wal);
    wal->has_lost_pages = error != 0;
    return error;
}

int wal_sync(Wal *wal)
{
    guint64 wanted = wal->commits;
    if (wal->synced_commits >= wanted)
        return 0;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&wal->sync_lock);
    if (wal->synced_commits >= wanted)
        return 0;
    guint64 covered = wal->commits;
    int error = sync_pages(wal);
    if (error == 0 && !wal->is_folder_synced)
        error = sync_folder(wal);
    if (error == 0)
        wal->synced_commits = covered;
    return error;
}
