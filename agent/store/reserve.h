/*
 * Room that is set aside in a file, to be given back when the disk is full: a thirty-second of the
 * disk, between 1 and 8 MiB. Any thread.
 */
#pragma once

#include <glib.h>

typedef struct Reserve Reserve;

/* Takes over the file at `path`, or makes it, and refills it. If it cannot, it is empty for now. */
Reserve *reserve_new(const char *path);

/* Leaves the file for the next start, after taking back all that was spent and is free again. */
void reserve_free(Reserve *reserve);

/* Frees one piece of 256 KiB. FALSE if none is left. */
gboolean reserve_spend(Reserve *reserve);

/* Takes back what was spent, but leaves 1 MiB of the disk free. Cheap if nothing was. */
void reserve_refill(Reserve *reserve);

/* The bytes that can still be spent. */
guint64 reserve_left(Reserve *reserve);

/* Whether its disk has no room left for an ordinary user. */
gboolean reserve_is_disk_full(Reserve *reserve);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reserve, reserve_free)
