#include "config.h"

#include "source/habits.h"

#include <glib/gi18n.h>

#include "source/rclone.h"

/* A little more than the second for which the kernel keeps what a FUSE mount has told it. */
#define KERNEL_MEMORY (1100 * G_TIME_SPAN_MILLISECOND)

#define LONGEST_GOOD_MEMORY (10 * G_TIME_SPAN_SECOND + KERNEL_MEMORY)

Habits habits_of(const Mount *mount)
{
    const char *type = mount != NULL ? mount->type : "";
    Habits habits = {!g_str_has_prefix(type, "fuse") || g_str_equal(type, "fuse.sshfs")};
    if (g_str_equal(type, "fuse.rclone"))
        habits.memory = rclone_find_cache_time("/proc", mount->point) + KERNEL_MEMORY;
    return habits;
}

const char *habits_advise(Habits habits)
{
    if (habits.memory <= LONGEST_GOOD_MEMORY)
        return "";
    return _("Mount it with “--dir-cache-time 5s”. While rclone remembers a folder, what others "
             "change there may be read cut short, or be overwritten.");
}
