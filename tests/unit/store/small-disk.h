/* A real file system that a test can fill, in a mount namespace of its own. Main thread. */
#pragma once

#include <glib.h>

/*
 * Runs `test` with a disk of 64 MiB at g_get_user_data_dir(). Where the process may not mount one,
 * it is skipped, or fails if CI is set.
 */
void small_disk_add_test(const char *name, GTestFunc test);

/* Lets another file take every free byte. */
void small_disk_fill(void);

/* Gives back some of what that file took. */
void small_disk_release(gint64 bytes);

gint64 small_disk_free_bytes(void);
