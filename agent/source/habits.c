#include "config.h"

#include "source/habits.h"

#include <glib/gi18n.h>

#include "source/rclone.h"

#define MARGIN (100 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_GOOD_MEMORY (12 * G_TIME_SPAN_SECOND)

Habits habits_of(const Mount *mount)
{
    const char *type = mount != NULL ? mount->type : "";
    Habits habits = {!g_str_has_prefix(type, "fuse") || g_str_equal(type, "fuse.sshfs")};
    if (g_str_equal(type, "fuse.rclone")) {
        RcloneTimes times = rclone_find_times("/proc", mount->point);
        habits.move_time = times.attr_timeout + MARGIN;
        habits.memory = times.dir_cache_time + habits.move_time;
    }
    return habits;
}

const char *habits_advise(Habits habits)
{
    if (habits.memory <= LONGEST_GOOD_MEMORY && habits.move_time <= HABITS_LONGEST_MOVE_TIME)
        return "";
    return _("Mount it with “--dir-cache-time 5s” and no “--attr-timeout”. While rclone remembers "
             "a folder, what others "
             "change there may be read cut short, or be overwritten.");
}
