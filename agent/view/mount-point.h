/* Getting a folder ready to hold a view. Any thread. */
#pragma once

#include <glib.h>

/* Checks that FUSE can be used, clears a crashed agent's mount, and makes the folder. */
gboolean mount_point_prepare(const char *path, GError **error);
