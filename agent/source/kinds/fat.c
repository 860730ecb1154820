/* FAT and exFAT disks, mounted by the kernel. */
#include "source/kinds/kind.h"

static void adjust(Profile *profile, const Mount *mount)
{
    profile->time_step = 2 * G_TIME_SPAN_SECOND;
    /* It has no symlinks. */
    profile->hides_link_targets = FALSE;
}

static const char *const mount_types[] = {"vfat", "msdos", "exfat", NULL};

const Kind fat_kind = {"fat", mount_types, adjust};
