/*
 * Replaces fsync and fdatasync, in SQLite too, and keeps an image of what they have made durable.
 * As in Linux, what a failed sync should have written is not written by the next one. Any thread.
 */
#pragma once

#include <glib.h>

/* Forgets the image, the count and the faults. */
void failing_disk_reset(void);

/* Makes the next `count` syncs fail with EIO, of the files and folders whose path ends so. */
void failing_disk_fail(const char *suffix, guint count);

/* The syncs of files so far. */
guint failing_disk_syncs(void);

/* Writes the image into `folder`, which is what a power cut would leave. */
void failing_disk_write_image(const char *folder);
