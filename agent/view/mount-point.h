/* Mounting FUSE on the folder of a view. Any thread. */
#pragma once

#include <glib.h>

/* Clears a crashed agent's mount, and makes the folder. Returns the FUSE descriptor, or -1. */
int mount_point_attach(const char *path, GError **error);

/* Call it once the descriptor is closed. */
void mount_point_detach(const char *path);
