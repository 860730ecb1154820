/* The FUSE bridge to the desktop's own mounts. */
#include "source/kinds/kind.h"

static void adjust(Profile *profile, const Mount *mount)
{
    /* A sync closes the stream to the server. */
    profile->syncs_midway = FALSE;
}

static const char *const mount_types[] = {"fuse.gvfsd-fuse", NULL};

const Kind gvfs_kind = {"gvfs", mount_types, adjust};
