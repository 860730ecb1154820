/* Makes the local disk slow, full or faulty. */
#pragma once

#include <sys/statvfs.h>

#include "machine/call.h"

void fake_disk_create(void);

/* Starts one kind of trouble, which ends by itself. */
void fake_disk_start_trouble(void);
void fake_disk_end_trouble(void);

/* When it last failed a call. */
gint64 fake_disk_last_failure(void);

/* Waits for the disk, and returns 0 or the errno to answer with. It may shorten a write. */
int fake_disk_receive(Call *call);

void fake_disk_note_open(int fd);

void fake_disk_describe(struct statvfs *description);
