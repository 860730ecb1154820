/* How an `rclone mount` was started, which the mount itself does not tell. Any thread. */
#pragma once

#include <glib.h>

#define RCLONE_USUAL_CACHE_TIME (5 * G_TIME_SPAN_MINUTE)

/* Its --dir-cache-time, or the usual one where that cannot be found. `proc` stands for /proc. */
GTimeSpan rclone_find_cache_time(const char *proc, const char *mount_point);
