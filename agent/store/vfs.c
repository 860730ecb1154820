#include "store/vfs.h"

#include <errno.h>
#include <sqlite3.h>

struct Vfs {
    sqlite3_vfs methods;
    sqlite3_vfs *inner;
    Reserve *reserve;
    char *name;
};

/* Follows the inner VFS's own record of an open file, which points to `methods`. */
typedef struct {
    sqlite3_io_methods methods;
    const sqlite3_io_methods *inner;
    Reserve *reserve;
} Overrides;

static gsize overrides_offset(const sqlite3_vfs *inner)
{
    gsize alignment = G_ALIGNOF(Overrides);
    return ((gsize)inner->szOsFile + alignment - 1) / alignment * alignment;
}

/* Also turns each way of reporting a full disk into SQLITE_FULL. errno was 0 before the call. */
static gboolean should_retry(Reserve *reserve, int *result)
{
    int kind = *result & 0xff;
    /* A file that cannot be made is tried again for reading, which leaves ENOENT in errno. */
    if ((kind == SQLITE_IOERR && (errno == ENOSPC || errno == EDQUOT)) ||
        (kind == SQLITE_CANTOPEN && reserve != NULL && reserve_is_disk_full(reserve)))
        *result = SQLITE_FULL;
    return *result == SQLITE_FULL && reserve != NULL && reserve_spend(reserve);
}

static int write_file(sqlite3_file *file, const void *data, int length, sqlite3_int64 offset)
{
    const Overrides *overrides = (const Overrides *)file->pMethods;
    int result = SQLITE_OK;
    do {
        errno = 0;
        result = overrides->inner->xWrite(file, data, length, offset);
    } while (should_retry(overrides->reserve, &result));
    return result;
}

static int map_shared_memory(sqlite3_file *file, int region, int size, int extends,
                             void volatile **address)
{
    const Overrides *overrides = (const Overrides *)file->pMethods;
    int result = SQLITE_OK;
    do {
        errno = 0;
        result = overrides->inner->xShmMap(file, region, size, extends, address);
    } while (should_retry(overrides->reserve, &result));
    return result;
}

static int open_file(sqlite3_vfs *methods, const char *name, sqlite3_file *file, int flags,
                     int *granted_flags)
{
    const Vfs *vfs = (const Vfs *)methods;
    int result = SQLITE_OK;
    do {
        errno = 0;
        result = vfs->inner->xOpen(vfs->inner, name, file, flags, granted_flags);
    } while (should_retry(vfs->reserve, &result));
    if (result != SQLITE_OK)
        return result;

    Overrides *overrides = G_STRUCT_MEMBER_P(file, overrides_offset(vfs->inner));
    *overrides = (Overrides){*file->pMethods, file->pMethods, vfs->reserve};
    overrides->methods.xWrite = write_file;
    if (overrides->inner->iVersion >= 2 && overrides->inner->xShmMap != NULL)
        overrides->methods.xShmMap = map_shared_memory;
    file->pMethods = &overrides->methods;
    return SQLITE_OK;
}

Vfs *vfs_new(Reserve *reserve)
{
    Vfs *vfs = g_new0(Vfs, 1);
    sqlite3_vfs *inner = sqlite3_vfs_find(NULL);
    vfs->inner = inner;
    vfs->reserve = reserve;
    vfs->name = g_strdup_printf("hoarder-%p", (void *)vfs);
    vfs->methods = (sqlite3_vfs){
        .iVersion = 1,
        .szOsFile = (int)(overrides_offset(inner) + sizeof(Overrides)),
        .mxPathname = inner->mxPathname,
        .zName = vfs->name,
        .pAppData = inner->pAppData,
        .xOpen = open_file,
        .xDelete = inner->xDelete,
        .xAccess = inner->xAccess,
        .xFullPathname = inner->xFullPathname,
        .xRandomness = inner->xRandomness,
        .xSleep = inner->xSleep,
        .xCurrentTime = inner->xCurrentTime,
        .xGetLastError = inner->xGetLastError,
    };
    sqlite3_vfs_register(&vfs->methods, FALSE);
    return vfs;
}

void vfs_free(Vfs *vfs)
{
    sqlite3_vfs_unregister(&vfs->methods);
    g_free(vfs->name);
    g_free(vfs);
}

const char *vfs_name(const Vfs *vfs)
{
    return vfs->name;
}
