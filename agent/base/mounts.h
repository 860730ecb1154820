/* The mount table. Reading it never touches a mounted file system, so it cannot hang. Any thread.
 */
#pragma once

#include <glib.h>

#define MOUNT_TABLE_PATH "/proc/self/mountinfo"
#define VIEW_MOUNT_TYPE "fuse.hoarder"

typedef struct {
    guint64 id;     /* as statx gives it; the kernel reuses ids */
    guint64 device; /* as st_dev */
    char *root;     /* the part of the file system that is mounted */
    char *point;
    char *type;
    char *origin; /* a device, or something like server:/export */
} Mount;

/* All Mounts, in the kernel's order. */
GPtrArray *mounts_read(void);

/* The same, from the text of a mountinfo file. A malformed line is left out. */
GPtrArray *mounts_parse(const char *text);

/* The mount that serves `path`, which must be absolute and free of symlinks. May be NULL. */
const Mount *mounts_find(const GPtrArray *mounts, const char *path);
