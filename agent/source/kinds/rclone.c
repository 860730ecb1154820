/* A cloud drive or a server, mounted by rclone. */
#include "config.h"

#include <glib/gi18n.h>

#include "source/kinds/kind.h"
#include "source/kinds/rclone-settings.h"

#define MARGIN (100 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_GOOD_CACHE_TIME (12 * G_TIME_SPAN_SECOND)

/* Calls wait no longer than this for a move to be over, or they would pass for stuck. */
#define LONGEST_MOVE_TIME (3 * G_TIME_SPAN_SECOND)

static void adjust(Profile *profile, const Mount *mount)
{
    RcloneTimes times = rclone_find_times("/proc", mount->point);
    GTimeSpan kernel_time = times.attr_timeout + MARGIN;
    profile->move_time = MIN(kernel_time, LONGEST_MOVE_TIME);
    /* The kernel keeps each spelling that was looked up, and drops only the one that is removed. */
    profile->spelling_time = profile->move_time;
    profile->cache_time = times.dir_cache_time + kernel_time;
    /* On any closing, it holds what was read against the checksum that it remembers. */
    profile->verifies_on_close = TRUE;
    if (profile->cache_time > LONGEST_GOOD_CACHE_TIME || kernel_time > LONGEST_MOVE_TIME)
        profile->advice = N_("Mount it with “--dir-cache-time 5s” and no “--attr-timeout”. While "
                             "rclone remembers a folder, what others change there may be read cut "
                             "short, or be overwritten.");
}

static const char *const mount_types[] = {"fuse.rclone", NULL};

const Kind rclone_kind = {"rclone", mount_types, adjust};
