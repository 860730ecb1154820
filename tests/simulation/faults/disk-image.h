/* The local disk's folder in memory, built from the log's records. */
#pragma once

#include "faults/disk-log.h"

typedef struct DiskImage DiskImage;

DiskImage *disk_image_new(void);
void disk_image_free(DiskImage *image);

/* A write with no data only makes the file long enough. */
void disk_image_apply(DiskImage *image, const Record *record);

/* Fails the run unless the real folder is the same, as after a call that libc.c does not know. */
void disk_image_check(DiskImage *image);

/* Puts it in place of the real folder, and starts the log again with all of it synced. */
void disk_image_install(DiskImage *image);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DiskImage, disk_image_free)
