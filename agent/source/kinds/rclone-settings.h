/* How an `rclone mount` was started, which the mount itself does not tell. Any thread. */
#pragma once

#include <glib.h>

typedef struct {
    GTimeSpan dir_cache_time;
    GTimeSpan attr_timeout; /* for which the kernel keeps what rclone has told it */
} RcloneTimes;

/* rclone's defaults where the process cannot be found. `proc` stands for /proc. */
RcloneTimes rclone_find_times(const char *proc, const char *mount_point);
