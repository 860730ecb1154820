/* Network folders and external disks that are mounted now. None is touched. Main thread. */
#pragma once

#include <glib.h>

/* Records of path (ay), name (s) and origin (s), without those that `status` has as locations. */
GVariant *mounted_list(GVariant *status);
